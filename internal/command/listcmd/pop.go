package listcmd

import (
	. "gyre/internal/command"
	"gyre/keyspace"
)

func (e end) pop(c *Call) error {
	if len(c.Args) > 2 {
		return e.popCounted(c)
	}
	l, err := write(c, 1)
	if err != nil {
		return err
	}
	if !l.Exists() {
		return c.Null()
	}
	return e.takeOne(c, &l)
}

func (e end) popCounted(c *Call) error {
	if len(c.Args) > 3 {
		return c.Spec.WrongArity()
	}
	count, err := c.IntArgOr(2, 0, ErrNotPositive)
	if err != nil {
		return err
	}
	l, err := write(c, 1)
	if err != nil {
		return err
	}
	if l.Exists() {
		e.takeMany(c, &l, min(int(count), l.Len()))
	} else {
		c.Out.NullArray()
	}
	return nil
}

func (e end) popOrWait(c *Call) error {
	last := len(c.Args) - 1
	timeout, err := c.SecondsTimeout(last)
	if err != nil {
		return err
	}
	l, err := firstList(c, 1, last)
	if err != nil {
		return err
	}
	if !l.Exists() {
		return c.Block(Wait{Keys: c.Args[1:last], Type: keyspace.TypeList, Timeout: timeout})
	}
	c.Out.Array(2)
	c.Out.Bulk(l.Key())
	c.Effect(e.popCommand(), l.Key())
	return e.takeOne(c, &l)
}

func lmpop(c *Call) error {
	args, err := c.MultiPopArgs(1, "left", "right")
	if err != nil {
		return err
	}
	served, err := popFirstList(c, args)
	if err == nil && !served {
		c.Out.NullArray()
	}
	return err
}

func blmpop(c *Call) error {
	args, err := c.MultiPopArgs(2, "left", "right")
	if err != nil {
		return err
	}
	timeout, err := c.SecondsTimeout(1)
	if err != nil {
		return err
	}
	if served, err := popFirstList(c, args); served || err != nil {
		return err
	}
	return c.Block(Wait{Keys: c.Args[args.First:args.End], Type: keyspace.TypeList, Timeout: timeout})
}

// popFirstList serves LMPOP or BLMPOP, if any of the lists exists.
func popFirstList(c *Call, args MultiPop) (served bool, err error) {
	l, err := firstList(c, args.First, args.End)
	if err != nil || !l.Exists() {
		return false, err
	}
	e, n := left, min(args.Count, l.Len())
	if args.Back {
		e = right
	}
	c.Out.Array(2)
	c.Out.Bulk(l.Key())
	e.takeMany(c, &l, n)
	c.Effect(e.popCommand(), l.Key(), Digits(int64(n)))
	return true, nil
}

// firstList opens the keys in Args[from:to] until one exists, and returns the last it opened.
func firstList(c *Call, from, to int) (l keyspace.List, err error) {
	for i := from; i < to && !l.Exists(); i++ {
		l, err = write(c, i)
	}
	return l, err
}

// takeOne replies with the element at the end, and removes it.
func (e end) takeOne(c *Call, l *keyspace.List) error {
	err := c.Item(l.Peek(e.ofList()))
	e.drop(c, l, 1)
	return err
}

// takeMany replies with an array of the n elements at the end, and removes them.
func (e end) takeMany(c *Call, l *keyspace.List, n int) {
	replyRange(c, l, e, 0, n)
	if n > 0 {
		e.drop(c, l, n)
	}
}

func (e end) drop(c *Call, l *keyspace.List, n int) {
	l.Drop(e.ofList(), n)
	c.Removed(&l.Entry, keyspace.ListEvent, e.popEvent(), n)
}
