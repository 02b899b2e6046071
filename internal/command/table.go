package command

import (
	"fmt"
	"strings"
)

// indexSize is a power of two, about four times the number of commands.
const indexSize = 1024

// Table is the set of commands that a server knows.
type Table struct {
	specs    []*Spec // by ID, subcommands too
	index    index
	declared *index // as it was before the first Rename, or nil
}

type index [indexSize]indexEntry

type indexEntry struct {
	name string
	spec *Spec
}

// NewTable builds a table from groups, in which a container comes before its
// subcommands. It panics on a faulty declaration.
func NewTable(groups ...Group) *Table {
	t := &Table{}
	for _, g := range groups {
		for _, spec := range g.Specs {
			t.add(&spec, g)
		}
	}
	return t
}

func (t *Table) add(s *Spec, g Group) {
	if t.Named(s.Name) != nil {
		panic("command: " + s.Name + " is declared twice")
	}
	s.ID, s.Group = len(t.specs), g.Name
	t.specs = append(t.specs, s)
	if s.Run != nil {
		s.ACL |= g.ACL
	}
	s.ACL |= impliedCategories(s)

	first, _, _, complete := s.LegacyRange()
	if !complete {
		s.Flags |= MovableKeys
	}
	if first > 0 && s.Keys[0].Use&NotKey == 0 {
		s.FirstKey = first
	}

	if container, _, ok := strings.Cut(s.Name, "|"); ok {
		s.Parent = t.Named(container)
		s.Parent.Subcommands = append(s.Parent.Subcommands, s)
	} else {
		*t.index.slot([]byte(s.Name)) = indexEntry{s.Name, s}
	}
}

// slot returns the entry for a name in any case, or the empty one where it belongs.
func (x *index) slot(name []byte) *indexEntry {
	var hash uint32
	for _, c := range name[:min(len(name), 16)] {
		hash = hash*31 + uint32(c|0x20)
	}
	for i := hash * 0x9e3779b1 >> 16; ; i++ {
		if e := &x[i%indexSize]; e.name == "" || Is(name, e.name) {
			return e
		}
	}
}

// All returns every command and subcommand, indexed by ID.
func (t *Table) All() []*Spec { return t.specs }

// Named returns the command with a full name such as "config|get", or nil.
func (t *Table) Named(name string) *Spec { return t.index.named(name) }

func (x *index) named(name string) *Spec {
	container, word, isSubcommand := strings.Cut(name, "|")
	s := x.slot([]byte(container)).spec
	if s != nil && isSubcommand {
		return s.subcommand([]byte(word))
	}
	return s
}

func (s *Spec) subcommand(word []byte) *Spec {
	for _, sub := range s.Subcommands {
		if Is(word, sub.Word()) {
			return sub
		}
	}
	return nil
}

// Find returns the command that a request names, or nil.
func (t *Table) Find(args [][]byte) *Spec { return t.index.find(args) }

func (x *index) find(args [][]byte) *Spec {
	s := x.slot(args[0]).spec
	if s != nil && s.Subcommands != nil && len(args) > 1 {
		return s.subcommand(args[1])
	}
	return s
}

// Unknown returns the error for a request that Find does not know.
func (t *Table) Unknown(args [][]byte) error {
	const shown = 128
	if t.index.slot(args[0]).spec != nil {
		return Errorf("ERR unknown subcommand '%s'. Try %s HELP.", Excerpt(args[1], shown), strings.ToUpper(string(args[0])))
	}
	var quoted []byte
	for _, arg := range args[1:] {
		if len(quoted) >= shown {
			break
		}
		quoted = fmt.Appendf(quoted, "'%s' ", Excerpt(arg, shown-len(quoted)))
	}
	return Errorf("ERR unknown command '%s', with args beginning with: %s", Excerpt(args[0], shown), quoted)
}
