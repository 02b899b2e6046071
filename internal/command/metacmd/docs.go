package metacmd

import (
	"slices"
	"strings"

	"gyre/internal/command"
	"gyre/resp"
)

func docs(c *command.Call, t *command.Table) error {
	known := slices.DeleteFunc(requested(c, t), func(s *command.Spec) bool { return s == nil })
	return writeDocs(c, known)
}

func writeDocs(c *command.Call, specs []*command.Spec) error {
	c.Out.Map(len(specs))
	for i := 0; i < len(specs) && !c.Abandoned; i++ {
		c.Out.BulkString(specs[i].Name)
		if err := writeDoc(c, specs[i]); err != nil {
			return err
		}
	}
	return nil
}

func writeDoc(c *command.Call, s *command.Spec) error {
	out := c.Out
	args, err := parseSyntax(s.Syntax)
	if err != nil {
		return command.Errorf("ERR the declared syntax of '%s' is faulty: %v", s.Name, err)
	}
	markKeys(s, args)
	markTypes(s, args)

	m := beginFields(out)
	defer m.end()
	m.text("summary", s.Summary)
	m.text("since", s.Since)
	m.text("group", s.Group)
	if version, replacement, ok := strings.Cut(s.Replaced, ": "); ok {
		writeFlags(m.field("doc_flags"), "", []string{"deprecated"})
		m.text("deprecated_since", version)
		m.text("replaced_by", replacement)
	} else if s.Is(command.System) {
		writeFlags(m.field("doc_flags"), "", []string{"syscmd"})
	}
	if len(args) > 0 {
		writeArguments(m.field("arguments"), args)
	}
	if len(s.Subcommands) > 0 {
		m.field("subcommands")
		return writeDocs(c, s.Subcommands)
	}
	return nil
}

func writeArguments(out *resp.Writer, args []*argument) {
	out.Array(len(args))
	for _, a := range args {
		m := beginFields(out)
		m.text("name", a.name)
		m.text("type", string(a.kind))
		if a.parts == nil {
			m.text("display_text", a.name)
		}
		if a.kind == kindKey {
			m.field("key_spec_index").Int(int64(a.keySpec))
		}
		if a.token != "" || a.kind == kindToken {
			m.field("token").BulkString(a.token)
		}
		if flags := a.flags(); flags != nil {
			writeFlags(m.field("flags"), "", flags)
		}
		if a.parts != nil {
			writeArguments(m.field("arguments"), a.parts)
		}
		m.end()
	}
}

// fields writes a map whose size is not known in advance.
type fields struct {
	out     *resp.Writer
	mark, n int
}

func beginFields(out *resp.Writer) *fields { return &fields{out: out, mark: out.Defer()} }

// field writes the name of a field and returns the writer for its value.
func (m *fields) field(name string) *resp.Writer {
	m.n++
	m.out.BulkString(name)
	return m.out
}

// text writes a field unless it is empty.
func (m *fields) text(name, value string) {
	if value != "" {
		m.field(name).BulkString(value)
	}
}

func (m *fields) end() { m.out.SetMap(m.mark, m.n) }
