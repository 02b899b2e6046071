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

func pops() Pops {
	return Pops{Type: keyspace.TypeSortedSet, Front: "min", Back: "max", Take: popSeveral}
}

func awaitFrom(start end) Handler {
	return func(c *Call) error {
		key, err := pops().FirstOrBlock(c)
		if err != nil || !key.Exists() {
			return err
		}
		z := keyspace.SortedSet{Entry: key}
		c.Out.Array(3)
		c.Out.Bulk(z.Key())
		pop(c, &z, start, 1, false)
		command, _ := start.popNames()
		c.Effect(command, z.Key())
		return nil
	}
}

func zmpop(c *Call) error { return pops().Several(c) }

func bzmpop(c *Call) error { return pops().SeveralOrBlock(c) }

func popSeveral(c *Call, key keyspace.Entry, back bool, count int) {
	z := keyspace.SortedSet{Entry: key}
	start, n := end(back), min(count, z.Len())
	c.Out.Array(n)
	pop(c, &z, start, n, true)
	command, _ := start.popNames()
	c.Effect(command, z.Key(), Digits(int64(n)))
}
