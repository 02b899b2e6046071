package strcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func appendString(c *command.Call) error {
	e, err := c.Write(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	if !e.Exists() {
		e.SetString(c.Args[2], keyspace.NoDeadline)
	} else if err := overwrite(c, &e, int64(len(e.Bytes())), c.Args[2]); err != nil {
		return err
	}
	c.Changed(&e, keyspace.StringEvent, "append", 1)
	return c.Count(len(e.Bytes()))
}

func setrange(c *command.Call) error {
	offset, err := c.IntArg(2)
	if err != nil {
		return err
	}
	if offset < 0 {
		return command.Error("ERR offset is out of range")
	}
	e, err := c.Write(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	if patch := c.Args[3]; len(patch) > 0 {
		if err := overwrite(c, &e, offset, patch); err != nil {
			return err
		}
		c.Changed(&e, keyspace.StringEvent, "setrange", 1)
	}
	return c.Count(len(e.Bytes()))
}

func overwrite(c *command.Call, e *keyspace.Entry, offset int64, patch []byte) error {
	if offset > c.MaxBulk()-int64(len(patch)) {
		return command.ErrTooLong
	}
	copy(e.GrowString(int(offset) + len(patch))[offset:], patch)
	return nil
}

func getrange(c *command.Call) error {
	start, err := c.IntArg(2)
	if err != nil {
		return err
	}
	end, err := c.IntArg(3)
	if err != nil {
		return err
	}
	e, err := c.Read(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	value := e.Bytes()
	if start < 0 && end < 0 && start > end {
		return c.Bulk(nil)
	}
	from, to := command.ClampOffsets(start, end, int64(len(value)))
	return c.Bulk(value[from:to])
}
