package metacmd

import (
	"strings"

	"gyre/internal/command"
	"gyre/resp"
)

func info(c *command.Call, t *command.Table) error {
	writeInfos(c, requested(c, t))
	return nil
}

func writeInfos(c *command.Call, specs []*command.Spec) {
	c.Out.Array(len(specs))
	for i := 0; i < len(specs) && !c.Abandoned; i++ {
		if specs[i] == nil {
			c.Out.Null()
		} else {
			writeInfo(c, specs[i])
		}
	}
}

func writeInfo(c *command.Call, s *command.Spec) {
	out := c.Out
	out.Array(10)
	out.BulkString(s.Name)
	out.Int(int64(s.Arity))
	writeFlags(out, "", s.Flags.Names())
	first, last, step, _ := s.LegacyRange()
	out.Int(int64(first))
	out.Int(int64(last))
	out.Int(int64(step))
	writeFlags(out, "@", s.ACL.Names())

	tips := strings.Fields(s.Tips)
	out.Set(len(tips))
	for _, tip := range tips {
		out.BulkString(tip)
	}
	out.Set(len(s.Keys))
	for _, k := range s.Keys {
		writeKeySpec(out, k)
	}
	if len(s.Subcommands) == 0 {
		out.Set(0) // Redis' type for this list depends on whether it is empty.
	} else {
		writeInfos(c, s.Subcommands)
	}
}

func writeKeySpec(out *resp.Writer, k command.KeySpec) {
	out.Map(3)
	out.BulkString("flags")
	writeFlags(out, "", k.Use.Names())

	out.BulkString("begin_search")
	switch {
	case k.Index == 0:
		beginStep(out, "unknown", 0)
	case k.Keyword != "":
		beginStep(out, "keyword", 2)
		writeText(out, "keyword", k.Keyword)
		writeInt(out, "startfrom", k.Index)
	default:
		beginStep(out, "index", 1)
		writeInt(out, "index", k.Index)
	}

	out.BulkString("find_keys")
	switch {
	case k.Index == 0:
		beginStep(out, "unknown", 0)
	case k.Counted:
		beginStep(out, "keynum", 3)
		writeInt(out, "keynumidx", 0)
		writeInt(out, "firstkey", 1)
		writeInt(out, "keystep", k.Step)
	default:
		beginStep(out, "range", 3)
		writeInt(out, "lastkey", k.Last)
		writeInt(out, "keystep", k.Step)
		writeInt(out, "limit", k.Limit)
	}
}

// beginStep opens one of the two steps of a key spec. Its fields must follow.
func beginStep(out *resp.Writer, kind string, fields int) {
	out.Map(2)
	writeText(out, "type", kind)
	out.BulkString("spec")
	out.Map(fields)
}

func writeFlags(out *resp.Writer, prefix string, names []string) {
	out.Set(len(names))
	for _, name := range names {
		out.Simple(prefix + name)
	}
}

func writeText(out *resp.Writer, field, value string) {
	out.BulkString(field)
	out.BulkString(value)
}

func writeInt(out *resp.Writer, field string, value int) {
	out.BulkString(field)
	out.Int(int64(value))
}
