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

func pops() Pops {
	return Pops{Type: keyspace.TypeList, Front: "left", Back: "right", Take: popSeveral}
}

func (e end) popOrWait(c *Call) error {
	key, err := pops().FirstOrBlock(c)
	if err != nil || !key.Exists() {
		return err
	}
	c.Out.Array(2)
	c.Out.Bulk(key.Key())
	c.Effect(e.popCommand(), key.Key())
	return e.takeOne(c, &keyspace.List{Entry: key})
}

func lmpop(c *Call) error { return pops().Several(c) }

func blmpop(c *Call) error { return pops().SeveralOrBlock(c) }

func popSeveral(c *Call, key keyspace.Entry, back bool, count int) {
	l := keyspace.List{Entry: key}
	e, n := left, min(count, l.Len())
	if back {
		e = right
	}
	e.takeMany(c, &l, n)
	c.Effect(e.popCommand(), l.Key(), Digits(int64(n)))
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
