package zsetcmd

import (
	. "gyre/internal/command"
	"gyre/keyspace"
)

// popNames returns the command that pops from this end, and its event.
func (e end) popNames() (command, event string) {
	if e == highest {
		return "ZPOPMAX", "zpopmax"
	}
	return "ZPOPMIN", "zpopmin"
}

// pop removes n members, which the set has, and writes them with their scores.
func pop(c *Call, z *keyspace.SortedSet, start end, n int, nested bool) {
	if n == 0 {
		return
	}
	from, to := start.ranks(0, n, z.Len())
	for member, score := range z.Range(from, to, start == highest) {
		if nested {
			c.Out.Array(2)
		}
		replyScored(c, member, score)
	}
	z.RemoveRange(from, to)
	_, event := start.popNames()
	c.Removed(&z.Entry, keyspace.SortedSetEvent, event, n)
}

func popFrom(start end) Handler {
	return func(c *Call) (err error) {
		count, counted := int64(1), len(c.Args) == 3
		if len(c.Args) > 3 {
			return ErrSyntax
		}
		if counted {
			if count, err = c.IntArgOr(2, 0, ErrNotPositive); err != nil {
				return err
			}
		}
		z, err := write(c, 1)
		if err != nil {
			return err
		}
		n := int(min(count, int64(z.Len())))
		if counted {
			c.Pairs(n)
		} else {
			c.Out.Array(2 * n)
		}
		pop(c, &z, start, n, counted && c.Out.RESP3)
		return nil
	}
}

// firstExisting opens the first key in Args[from:to] that exists, or else the last.
func firstExisting(c *Call, from, to int) (z keyspace.SortedSet, err error) {
	for i := from; i < to && !z.Exists(); i++ {
		z, err = write(c, i)
	}
	return z, err
}

func awaitFrom(start end) Handler {
	return func(c *Call) error {
		last := len(c.Args) - 1
		timeout, err := c.SecondsTimeout(last)
		if err != nil {
			return err
		}
		z, err := firstExisting(c, 1, last)
		if err != nil {
			return err
		}
		if !z.Exists() {
			return c.Block(Wait{Keys: c.Args[1:last], Type: keyspace.TypeSortedSet, Timeout: timeout})
		}
		c.Out.Array(3)
		c.Out.Bulk(z.Key())
		pop(c, &z, start, 1, false)
		command, _ := start.popNames()
		c.Effect(command, z.Key())
		return nil
	}
}

func zmpop(c *Call) error {
	p, err := c.MultiPopArgs(1, "min", "max")
	if err != nil {
		return err
	}
	served, err := popSeveral(c, p)
	if err == nil && !served {
		c.Out.NullArray()
	}
	return err
}

func bzmpop(c *Call) error {
	p, err := c.MultiPopArgs(2, "min", "max")
	if err != nil {
		return err
	}
	timeout, err := c.SecondsTimeout(1)
	if err != nil {
		return err
	}
	if served, err := popSeveral(c, p); served || err != nil {
		return err
	}
	return c.Block(Wait{Keys: c.Args[p.First:p.End], Type: keyspace.TypeSortedSet, Timeout: timeout})
}

// popSeveral replies only if one of the keys exists.
func popSeveral(c *Call, p MultiPop) (served bool, err error) {
	z, err := firstExisting(c, p.First, p.End)
	if err != nil || !z.Exists() {
		return false, err
	}
	start, n := end(p.Back), min(p.Count, z.Len())
	c.Out.Array(2)
	c.Out.Bulk(z.Key())
	c.Out.Array(n)
	pop(c, &z, start, n, true)
	command, _ := start.popNames()
	c.Effect(command, z.Key(), Digits(int64(n)))
	return true, nil
}
