package keycmd

import (
	"bytes"

	"gyre/internal/command"
	"gyre/keyspace"
)

const errSameKey command.Error = "ERR source and destination objects are the same"

func rename(c *command.Call) error {
	if _, err := renameKey(c, true); err != nil {
		return err
	}
	return c.OK()
}

func renamenx(c *command.Call) error {
	renamed, err := renameKey(c, false)
	if err != nil {
		return err
	}
	return c.Flag(renamed)
}

func renameKey(c *command.Call, replace bool) (bool, error) {
	from := c.DB.Write(c.Args[1])
	if !from.Exists() {
		return false, command.ErrNoSuchKey
	}
	to := c.DB.Peek(c.Args[2])
	if bytes.Equal(from.Key(), to.Key()) || to.Exists() && !replace {
		return false, nil
	}
	from.MoveTo(&to)
	c.Changed(&from, keyspace.GenericEvent, "rename_from", 1)
	c.Changed(&to, keyspace.GenericEvent, "rename_to", 0)
	return true, nil
}

func move(c *command.Call) error {
	db, err := c.DBArg(2)
	if err != nil {
		return err
	}
	if db == c.DB {
		return errSameKey
	}
	from, to := c.DB.Write(c.Args[1]), db.Peek(c.Args[1])
	if !from.Exists() || to.Exists() {
		return c.Int(0)
	}
	from.MoveTo(&to)
	c.Changed(&from, keyspace.GenericEvent, "move_from", 1)
	c.Changed(&to, keyspace.GenericEvent, "move_to", 0)
	return c.Int(1)
}

func copyKey(c *command.Call) (err error) {
	db, replace := c.DB, false
	for i := 3; i < len(c.Args); i++ {
		switch {
		case command.Is(c.Args[i], "replace"):
			replace = true
		case command.Is(c.Args[i], "db") && i+1 < len(c.Args):
			i++
			if db, err = c.DBArg(i); err != nil {
				return err
			}
		default:
			return command.ErrSyntax
		}
	}
	if db == c.DB && bytes.Equal(c.Args[1], c.Args[2]) {
		return errSameKey
	}
	from, to := c.DB.Read(c.Args[1]), db.Peek(c.Args[2])
	if !from.Exists() || to.Exists() && !replace {
		return c.Int(0)
	}
	from.CopyTo(&to)
	c.Changed(&to, keyspace.GenericEvent, "copy_to", 1)
	return c.Int(1)
}
