package zsetcmd

import (
	"math/rand/v2"

	. "gyre/internal/command"
	"gyre/keyspace"
)

func zrandmember(c *Call) error {
	if len(c.Args) == 2 {
		return randomMember(c)
	}
	count, withScores, err := c.RandomArgs("withscores")
	if err != nil {
		return err
	}
	z, err := read(c, 1)
	switch {
	case err != nil:
		return err
	case count >= z.Len() || !z.Exists():
		return replyRange(c, &z, 0, z.Len(), highest, withScores)
	case count < 0:
		return randomWithRepeats(c, &z, -count, withScores)
	}
	beginMembers(c, count, withScores)
	z.Sample(count, func(member keyspace.Item, score float64) { replyMember(c, member, score, withScores) })
	return nil
}

func randomMember(c *Call) error {
	z, err := read(c, 1)
	if err != nil {
		return err
	}
	if !z.Exists() {
		return c.Null()
	}
	member, _ := z.Random()
	return c.Item(member)
}

func randomWithRepeats(c *Call, z *keyspace.SortedSet, count int, withScores bool) error {
	// For many draws from few members, listing them once is quicker than finding each.
	const few = 4096
	var listed []keyspace.Scored
	if n := z.Len(); n <= min(count, few) {
		listed = make([]keyspace.Scored, 0, n)
		for member, score := range z.Range(0, n, false) {
			listed = append(listed, keyspace.Scored{Member: member, Score: score})
		}
	}
	beginMembers(c, count, withScores)
	return c.Repeat(count, func() {
		var drawn keyspace.Scored
		if listed != nil {
			drawn = listed[rand.IntN(len(listed))]
		} else {
			drawn.Member, drawn.Score = z.Random()
		}
		replyMember(c, drawn.Member, drawn.Score, withScores)
	})
}
