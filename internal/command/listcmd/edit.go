package listcmd

import (
	"math"

	. "gyre/internal/command"
	"gyre/keyspace"
)

func lset(c *Call) error {
	l, err := write(c, 1)
	if err != nil {
		return err
	}
	if !l.Exists() {
		return ErrNoSuchKey
	}
	i, err := indexArg(c, 2, &l)
	if err != nil {
		return err
	}
	if !l.Set(i, c.Args[3]) {
		return Error("ERR index out of range")
	}
	c.Changed(&l.Entry, keyspace.ListEvent, "lset", 1)
	return c.OK()
}

func linsert(c *Call) error {
	side, err := endArg(c, 2, "before", "after")
	if err != nil {
		return err
	}
	l, err := write(c, 1)
	if err != nil {
		return err
	}
	if !l.Exists() {
		return c.Count(0)
	}
	if !l.Insert(c.Args[3], side.ofList(), c.Args[4]) {
		return c.Int(-1)
	}
	c.Changed(&l.Entry, keyspace.ListEvent, "linsert", 1)
	return c.Count(l.Len())
}

func lrem(c *Call) error {
	count, err := c.IntArg(2)
	if err != nil {
		return err
	}
	l, err := write(c, 1)
	if err != nil {
		return err
	}
	from, most := left, math.MaxInt
	if count < 0 {
		from, most = right, int(-max(count, -math.MaxInt64))
	} else if count > 0 {
		most = int(count)
	}
	removed := l.Remove(c.Args[3], from.ofList(), most)
	if removed > 0 {
		c.Removed(&l.Entry, keyspace.ListEvent, "lrem", removed)
	}
	return c.Count(removed)
}

func ltrim(c *Call) error {
	start, stop, err := rangeArgs(c)
	if err != nil {
		return err
	}
	l, err := write(c, 1)
	if err != nil {
		return err
	}
	if !l.Exists() {
		return c.OK()
	}
	had := l.Len()
	l.Trim(ClampIndexes(start, stop, had))
	if removed := had - l.Len(); removed > 0 {
		c.Removed(&l.Entry, keyspace.ListEvent, "ltrim", removed)
	} else {
		// Redis announces a trim that removes nothing, but does not propagate it.
		l.Report(keyspace.Event{Class: keyspace.ListEvent, Name: "ltrim"})
	}
	return c.OK()
}
