// Package zsetcmd holds the commands on sorted sets.
package zsetcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const (
		read    = RO | Access
		take    = RW | Access | Delete
		grow    = Write | DenyOOM
		limit   = " [LIMIT offset count]"
		options = " [BYSCORE | BYLEX] [REV]" + limit
		inputs  = "numkeys key ..."
		weighed = inputs + " [WEIGHTS weight ...] [AGGREGATE <SUM | MIN | MAX>]"
		popping = inputs + " <MIN | MAX> [COUNT count]"
	)
	one, shrunk, several := Key(1, read), Key(1, RW|Delete), CountedKeys(1, read)
	stored := append(Key(1, OW|Update), CountedKeys(2, read)...)
	return Group{Name: "sorted-set", ACL: CatSortedSet, Specs: []Spec{
		{Name: "zadd", Arity: -4, Flags: grow | Fast, Keys: Key(1, RW|Update), Run: zadd,
			Since: "1.2.0", Syntax: "key [NX | XX] [GT | LT] [CH] [INCR] <score member> ...", Summary: "Adds members or changes their scores."},
		{Name: "zincrby", Arity: 4, Flags: grow | Fast, Keys: Key(1, RW|Access|Update), Run: zincrby,
			Since: "1.2.0", Syntax: "key increment member", Summary: "Adds to a member's score."},

		{Name: "zcard", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO), Run: zcard,
			Since: "1.2.0", Syntax: "key", Summary: "Counts the members of a sorted set."},
		{Name: "zscore", Arity: 3, Flags: ReadOnly | Fast, Keys: one, Run: zscore,
			Since: "1.2.0", Syntax: "key member", Summary: "Reads a member's score."},
		{Name: "zmscore", Arity: -3, Flags: ReadOnly | Fast, Keys: one, Run: zmscore,
			Since: "6.2.0", Syntax: "key member ...", Summary: "Reads the scores of several members."},
		{Name: "zrank", Arity: -3, Flags: ReadOnly | Fast, Keys: one, Run: rankFrom(lowest),
			Since: "2.0.0", Syntax: "key member [WITHSCORE]", Summary: "Gives a member's position, counted from the lowest score."},
		{Name: "zrevrank", Arity: -3, Flags: ReadOnly | Fast, Keys: one, Run: rankFrom(highest),
			Since: "2.0.0", Syntax: "key member [WITHSCORE]", Summary: "Gives a member's position, counted from the highest score."},
		{Name: "zrandmember", Arity: -2, Flags: ReadOnly, Keys: one, Run: zrandmember, Tips: Nondeterministic,
			Since: "6.2.0", Syntax: "key [count [WITHSCORES]]", Summary: "Picks members at random."},
		{Name: "zscan", Arity: -3, Flags: ReadOnly, Keys: one, Run: zscan, Tips: Nondeterministic,
			Since: "2.8.0", Syntax: "key cursor [MATCH pattern] [COUNT count]", Summary: "Lists members and scores, a few at a time."},

		{Name: "zcount", Arity: 4, Flags: ReadOnly | Fast, Keys: one, Run: countRange(byScore),
			Since: "2.0.0", Syntax: "key min max", Summary: "Counts the members between two scores."},
		{Name: "zlexcount", Arity: 4, Flags: ReadOnly | Fast, Keys: one, Run: countRange(byLex),
			Since: "2.8.9", Syntax: "key min max", Summary: "Counts the members between two texts."},
		{Name: "zrange", Arity: -4, Flags: ReadOnly, Keys: one, Run: zrange,
			Since: "1.2.0", Syntax: "key start stop" + options + " [WITHSCORES]", Summary: "Reads the members between two positions, scores or texts."},
		{Name: "zrangestore", Arity: -5, Flags: grow, Keys: append(Key(1, OW|Update), Key(2, read)...), Run: zrangestore,
			Since: "6.2.0", Syntax: "dst src min max" + options, Summary: "Copies a range of members to another key."},
		{Name: "zrevrange", Arity: -4, Flags: ReadOnly, Keys: one, Run: readRange(byRank, highest), Replaced: "6.2.0: ZRANGE with REV",
			Since: "1.2.0", Syntax: "key start stop [WITHSCORES]", Summary: "Reads the members between two positions, highest first."},
		{Name: "zrangebyscore", Arity: -4, Flags: ReadOnly, Keys: one, Run: readRange(byScore, lowest), Replaced: "6.2.0: ZRANGE with BYSCORE",
			Since: "1.0.5", Syntax: "key min max [WITHSCORES]" + limit, Summary: "Reads the members between two scores."},
		{Name: "zrevrangebyscore", Arity: -4, Flags: ReadOnly, Keys: one, Run: readRange(byScore, highest), Replaced: "6.2.0: ZRANGE with BYSCORE and REV",
			Since: "2.2.0", Syntax: "key max min [WITHSCORES]" + limit, Summary: "Reads the members between two scores, highest first."},
		{Name: "zrangebylex", Arity: -4, Flags: ReadOnly, Keys: one, Run: readRange(byLex, lowest), Replaced: "6.2.0: ZRANGE with BYLEX",
			Since: "2.8.9", Syntax: "key min max" + limit, Summary: "Reads the members between two texts."},
		{Name: "zrevrangebylex", Arity: -4, Flags: ReadOnly, Keys: one, Run: readRange(byLex, highest), Replaced: "6.2.0: ZRANGE with BYLEX and REV",
			Since: "2.8.9", Syntax: "key max min" + limit, Summary: "Reads the members between two texts, last first."},

		{Name: "zrem", Arity: -3, Flags: Write | Fast, Keys: shrunk, Run: zrem,
			Since: "1.2.0", Syntax: "key member ...", Summary: "Removes members from a sorted set."},
		{Name: "zremrangebyrank", Arity: 4, Flags: Write, Keys: shrunk, Run: removeRange(byRank),
			Since: "2.0.0", Syntax: "key start stop", Summary: "Removes the members between two positions."},
		{Name: "zremrangebyscore", Arity: 4, Flags: Write, Keys: shrunk, Run: removeRange(byScore),
			Since: "1.2.0", Syntax: "key min max", Summary: "Removes the members between two scores."},
		{Name: "zremrangebylex", Arity: 4, Flags: Write, Keys: shrunk, Run: removeRange(byLex),
			Since: "2.8.9", Syntax: "key min max", Summary: "Removes the members between two texts."},

		{Name: "zpopmin", Arity: -2, Flags: Write | Fast, Keys: Key(1, take), Run: popFrom(lowest),
			Since: "5.0.0", Syntax: "key [count]", Summary: "Takes the members with the lowest scores."},
		{Name: "zpopmax", Arity: -2, Flags: Write | Fast, Keys: Key(1, take), Run: popFrom(highest),
			Since: "5.0.0", Syntax: "key [count]", Summary: "Takes the members with the highest scores."},
		{Name: "zmpop", Arity: -4, Flags: Write, Keys: CountedKeys(1, take), Run: zmpop,
			Since: "7.0.0", Syntax: popping, Summary: "Takes members from one end of the first sorted set that exists."},
		{Name: "bzpopmin", Arity: -3, Flags: Write | Fast | Blocking, Keys: KeyRange(1, -2, take), Run: awaitFrom(lowest),
			Since: "5.0.0", Syntax: "key ... timeout", Summary: "Takes the lowest member of the first sorted set that exists, or waits for one."},
		{Name: "bzpopmax", Arity: -3, Flags: Write | Fast | Blocking, Keys: KeyRange(1, -2, take), Run: awaitFrom(highest),
			Since: "5.0.0", Syntax: "key ... timeout", Summary: "Takes the highest member of the first sorted set that exists, or waits for one."},
		{Name: "bzmpop", Arity: -5, Flags: Write | Blocking, Keys: CountedKeys(2, take), Run: bzmpop,
			Since: "7.0.0", Syntax: "timeout " + popping, Summary: "Takes members from one end of the first sorted set that exists, or waits for some."},

		{Name: "zunion", Arity: -3, Flags: ReadOnly, Keys: several, Run: combine(union, weighs),
			Since: "6.2.0", Syntax: weighed + " [WITHSCORES]", Summary: "Lists the members that are in any of the keys."},
		{Name: "zinter", Arity: -3, Flags: ReadOnly, Keys: several, Run: combine(intersection, weighs),
			Since: "6.2.0", Syntax: weighed + " [WITHSCORES]", Summary: "Lists the members that are in all of the keys."},
		{Name: "zdiff", Arity: -3, Flags: ReadOnly, Keys: several, Run: combine(difference, 0),
			Since: "6.2.0", Syntax: inputs + " [WITHSCORES]", Summary: "Lists the members that are only in the first key."},
		{Name: "zunionstore", Arity: -4, Flags: grow, Keys: stored, Run: combineInto(union, weighs),
			Since: "2.0.0", Syntax: "destination " + weighed, Summary: "Stores the members that are in any of the keys."},
		{Name: "zinterstore", Arity: -4, Flags: grow, Keys: stored, Run: combineInto(intersection, weighs),
			Since: "2.0.0", Syntax: "destination " + weighed, Summary: "Stores the members that are in all of the keys."},
		{Name: "zdiffstore", Arity: -4, Flags: grow, Keys: stored, Run: combineInto(difference, 0),
			Since: "6.2.0", Syntax: "destination " + inputs, Summary: "Stores the members that are only in the first key."},
		{Name: "zintercard", Arity: -3, Flags: ReadOnly, Keys: several, Run: zintercard,
			Since: "7.0.0", Syntax: inputs + " [LIMIT limit]", Summary: "Counts the members that are in all of the keys."},
	}}
}
