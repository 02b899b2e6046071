package debugcmd

import (
	"fmt"

	"gyre/internal/command"
	"gyre/keyspace"
)

func populate(c *command.Call) error {
	count, err := c.IntArgOr(2, 0, command.ErrNotPositive)
	if err != nil {
		return err
	}
	prefix, size := []byte("key"), int64(0)
	if len(c.Args) > 3 {
		prefix = c.Args[3]
	}
	if len(c.Args) > 4 {
		if size, err = c.IntArgOr(4, 0, command.ErrNotPositive); err != nil {
			return err
		}
	}
	if size > c.Config.ProtoMaxBulkLen {
		return command.ErrTooLong
	}
	var key, text []byte
	padded := make([]byte, size)
	for i := range count {
		key = fmt.Appendf(key[:0], "%s:%d", prefix, i)
		e := c.DB.Write(key)
		if e.Exists() {
			continue
		}
		if text = fmt.Appendf(text[:0], "value:%d", i); size == 0 {
			e.SetString(text, keyspace.NoDeadline)
		} else {
			copy(padded, text)
			e.SetString(padded, keyspace.NoDeadline)
		}
	}
	return c.OK()
}
