package bitcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func bitop(c *command.Call) error {
	var first, rest operator = assign, nil
	switch name := c.Args[1]; {
	case command.Is(name, "and"):
		rest = and
	case command.Is(name, "or"):
		rest = or
	case command.Is(name, "xor"):
		rest = xor
	case !command.Is(name, "not"):
		return command.ErrSyntax
	case len(c.Args) > 4:
		return command.Error("ERR BITOP NOT must be called with a single source key.")
	default:
		first = invert
	}

	sources, longest := make([][]byte, 0, 16), 0
	for i := 3; i < len(c.Args); i++ {
		e, err := c.Read(i, keyspace.TypeString)
		if err != nil {
			return err
		}
		sources, longest = append(sources, e.Bytes()), max(longest, len(e.Bytes()))
	}
	result := c.Keyspace.Draft()
	if longest > 0 {
		combine(result.GrowString(longest), sources, first, rest)
	}
	c.Store(&result, 2, keyspace.StringEvent, "set")
	return c.Count(longest)
}
