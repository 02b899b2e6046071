package zsetcmd

import (
	. "gyre/internal/command"
	"gyre/keyspace"
)

func zcard(c *Call) error {
	z, err := read(c, 1)
	if err != nil {
		return err
	}
	return c.Count(z.Len())
}

func zscore(c *Call) error { return replyScores(c) }

func zmscore(c *Call) error {
	c.Out.Array(len(c.Args) - 2)
	return replyScores(c)
}

func replyScores(c *Call) error {
	z, err := read(c, 1)
	if err != nil {
		return err
	}
	for _, member := range c.Args[2:] {
		if score, ok := z.Score(member); ok {
			c.Out.Double(score)
		} else {
			c.Out.Null()
		}
	}
	return nil
}

func rankFrom(start end) Handler {
	return func(c *Call) error {
		withScore := len(c.Args) == 4
		switch {
		case len(c.Args) > 4:
			return c.Spec.WrongArity()
		case withScore && !Is(c.Args[3], "withscore"):
			return ErrSyntax
		}
		z, err := read(c, 1)
		if err != nil {
			return err
		}
		rank, score, ok := z.Rank(c.Args[2])
		if start == highest {
			rank = z.Len() - 1 - rank
		}
		switch {
		case ok && withScore:
			c.Out.Array(2)
			c.Out.Int(int64(rank))
			c.Out.Double(score)
		case ok:
			c.Out.Int(int64(rank))
		case withScore:
			c.Out.NullArray()
		default:
			c.Out.Null()
		}
		return nil
	}
}

func zrem(c *Call) error {
	z, err := write(c, 1)
	if err != nil {
		return err
	}
	removed := 0
	for _, member := range c.Args[2:] {
		if z.Remove(member) {
			removed++
		}
	}
	return replyRemoved(c, &z, removed)
}

func replyRemoved(c *Call, z *keyspace.SortedSet, n int) error {
	if n > 0 {
		c.Removed(&z.Entry, keyspace.SortedSetEvent, c.Spec.Name, n)
	}
	return c.Count(n)
}
