package zsetcmd

import (
	. "gyre/internal/command"
	"gyre/keyspace"
)

// An end of a sorted set is where a command starts from.
type end bool

const lowest, highest end = false, true

// ranks turns a range of positions, counted from this end of n members, into ranks.
func (e end) ranks(from, to, n int) (int, int) {
	if e == highest {
		return n - to, n - from
	}
	return from, to
}

func read(c *Call, i int) (keyspace.SortedSet, error) {
	e, err := c.Read(i, keyspace.TypeSortedSet)
	return keyspace.SortedSet{Entry: e}, err
}

func write(c *Call, i int) (keyspace.SortedSet, error) {
	e, err := c.Write(i, keyspace.TypeSortedSet)
	return keyspace.SortedSet{Entry: e}, err
}

// beginMembers starts a reply of n members. Call replyMember for each.
func beginMembers(c *Call, n int, withScores bool) {
	if withScores {
		c.Pairs(n)
	} else {
		c.Out.Array(n)
	}
}

func replyMember(c *Call, member keyspace.Item, score float64, withScores bool) {
	if withScores {
		c.Pair()
		replyScored(c, member, score)
	} else {
		c.AddItem(member)
	}
}

func replyScored(c *Call, member keyspace.Item, score float64) {
	c.AddItem(member)
	c.Out.Double(score)
}

// replyRange replies with the members that have ranks in [from, to).
func replyRange(c *Call, z *keyspace.SortedSet, from, to int, start end, withScores bool) error {
	beginMembers(c, to-from, withScores)
	if withScores {
		for member, score := range z.Range(from, to, start == highest) {
			replyMember(c, member, score, true)
		}
		return nil
	}
	for member := range z.Members(from, to, start == highest) {
		c.AddItem(member)
	}
	return nil
}

// store replaces the key in argument 1 with a draft, and replies with its size.
func store(c *Call, draft *keyspace.SortedSet) error {
	n := draft.Len()
	c.Store(&draft.Entry, 1, keyspace.SortedSetEvent, c.Spec.Name)
	return c.Count(n)
}
