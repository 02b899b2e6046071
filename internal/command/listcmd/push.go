package listcmd

import (
	. "gyre/internal/command"
	"gyre/keyspace"
)

func (e end) push(c *Call) error {
	var l keyspace.List // Opened in place: the copies that write makes show in a command this short.
	l.Entry = c.DB.Write(c.Args[1])
	if err := CheckType(&l.Entry, keyspace.TypeList); err != nil {
		return err
	}
	return e.pushOnto(c, &l)
}

func (e end) pushIfExists(c *Call) error {
	l, err := write(c, 1)
	if err != nil {
		return err
	}
	if !l.Exists() {
		return c.Count(0)
	}
	return e.pushOnto(c, &l)
}

func (e end) pushOnto(c *Call, l *keyspace.List) error {
	elements := c.Args[2:]
	l.Push(e.ofList(), elements...)
	c.Changed(&l.Entry, keyspace.ListEvent, e.pushEvent(), len(elements))
	return c.Count(l.Len())
}
