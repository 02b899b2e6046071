package metacmd

import (
	"slices"

	"gyre/internal/command"
)

func getkeys(c *command.Call, t *command.Table) error { return replyKeys(c, t, false) }

func getkeysandflags(c *command.Call, t *command.Table) error { return replyKeys(c, t, true) }

func replyKeys(c *command.Call, t *command.Table, withUse bool) error {
	request := c.Args[2:]
	keys, err := keysOf(t, request)
	if err != nil {
		return err
	}
	c.Out.Array(len(keys))
	for _, key := range keys {
		if withUse {
			c.Out.Array(2)
		}
		c.Out.Bulk(request[key.Index])
		if withUse {
			writeFlags(c.Out, "", key.Use.Names())
		}
	}
	return nil
}

func keysOf(t *command.Table, request [][]byte) ([]command.KeyRef, error) {
	s := t.Find(request)
	switch {
	case s == nil:
		return nil, command.Error("ERR Invalid command specified")
	case s.FindKeys == nil && !slices.ContainsFunc(s.Keys, namesKeys):
		return nil, command.Error("ERR The command has no key arguments")
	case !s.Accepts(len(request)):
		return nil, command.Error("ERR Invalid number of arguments specified for command")
	}
	keys, _ := s.AppendKeys(nil, request)
	if len(keys) == 0 && !s.Is(command.NoMandatoryKey) {
		return nil, command.Error("ERR Invalid arguments specified for command")
	}
	return keys, nil
}

func namesKeys(k command.KeySpec) bool { return k.Use&command.NotKey == 0 }
