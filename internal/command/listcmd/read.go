package listcmd

import (
	. "gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
)

func llen(c *Call) error {
	l, err := read(c)
	if err != nil {
		return err
	}
	return c.Count(l.Len())
}

func lindex(c *Call) error {
	l, err := read(c)
	if err != nil {
		return err
	}
	if !l.Exists() {
		return c.Null()
	}
	i, err := indexArg(c, 2, &l)
	if err != nil {
		return err
	}
	if i < 0 || i >= l.Len() {
		return c.Null()
	}
	return c.Item(l.At(i))
}

func lrange(c *Call) error {
	start, stop, err := rangeArgs(c)
	if err != nil {
		return err
	}
	l, err := read(c)
	if err != nil {
		return err
	}
	from, to := ClampIndexes(start, stop, l.Len())
	replyRange(c, &l, left, from, to-from)
	return nil
}

// replyRange replies with n elements from an end inwards, after skipping some.
func replyRange(c *Call, l *keyspace.List, from end, skip, n int) {
	var room listpack.Digits
	c.Out.Array(n)
	for item := range l.Walk(from.ofList(), skip, n) {
		c.Out.Bulk(item.Bytes(&room))
	}
}
