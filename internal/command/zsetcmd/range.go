package zsetcmd

import (
	. "gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
)

// query is a request of ZRANGE or one of its relatives.
type query struct {
	interval
	offset, count int64 // a negative count is no limit
	withScores    bool

	chooses bool // the options give the measure and the direction, not the command's name
	stores  bool
}

func (q *query) parseOptions(c *Call, i int) (err error) {
	for q.count = -1; i < len(c.Args) && err == nil; i++ {
		switch arg := c.Args[i]; {
		case !q.stores && Is(arg, "withscores"):
			q.withScores = true
		case i+2 < len(c.Args) && Is(arg, "limit"):
			if q.offset, err = c.IntArg(i + 1); err == nil {
				q.count, err = c.IntArg(i + 2)
			}
			i += 2
		case q.chooses && q.start == lowest && Is(arg, "rev"):
			q.start = highest
		case q.chooses && q.by == byRank && Is(arg, "byscore"):
			q.by = byScore
		case q.chooses && q.by == byRank && Is(arg, "bylex"):
			q.by = byLex
		default:
			err = ErrSyntax
		}
	}
	return err
}

// run parses the request from its key in argument i on, and finds the ranks that it asks for.
func (q *query) run(c *Call, i int) (z keyspace.SortedSet, from, to int, err error) {
	switch err = q.parseOptions(c, i+3); {
	case err != nil:
	case q.by == byRank && q.count != -1:
		err = Error("ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX")
	case q.by == byLex && q.withScores:
		err = Error("ERR syntax error, WITHSCORES not supported in combination with BYLEX")
	default:
		err = q.parse(c, i+1)
	}
	if err != nil {
		return z, 0, 0, err
	}
	if z, err = read(c, i); err != nil {
		return z, 0, 0, err
	}
	if from, to = q.ranks(&z); q.by != byRank {
		from, to = q.limit(from, to)
	}
	return z, from, to, nil
}

// limit narrows a range of ranks by the offset and the count.
func (q *query) limit(from, to int) (int, int) {
	n := to - from
	if q.offset < 0 || q.offset >= int64(n) {
		return 0, 0
	}
	first, last := int(q.offset), n
	if 0 <= q.count && q.count < int64(n-first) {
		last = first + int(q.count)
	}
	first, last = q.start.ranks(first, last, n)
	return from + first, from + last
}

func (q *query) reply(c *Call) error {
	z, from, to, err := q.run(c, 1)
	if err != nil {
		return err
	}
	return replyRange(c, &z, from, to, q.start, q.withScores)
}

func zrange(c *Call) error {
	q := query{chooses: true}
	return q.reply(c)
}

func readRange(by measure, start end) Handler {
	return func(c *Call) error {
		q := query{interval: interval{by: by, start: start}}
		return q.reply(c)
	}
}

func zrangestore(c *Call) error {
	q := query{chooses: true, stores: true}
	z, from, to, err := q.run(c, 2)
	if err != nil {
		return err
	}
	// Like Redis, count ahead only by rank. It shows, since a packed -0 becomes 0.
	var o keyspace.AddOptions
	if q.by == byRank {
		o.Batch = to - from
	}
	var room listpack.Digits
	draft := keyspace.SortedSet{Entry: c.Keyspace.Draft()}
	for member, score := range z.Range(from, to, q.start == highest) {
		draft.Add(member.Bytes(&room), score, o)
	}
	return store(c, &draft)
}

// withRange makes a handler for the arguments "key min max".
func withRange(by measure, open func(*Call, int) (keyspace.SortedSet, error), use func(*Call, keyspace.SortedSet, int, int) error) Handler {
	return func(c *Call) error {
		v := interval{by: by}
		if err := v.parse(c, 2); err != nil {
			return err
		}
		z, err := open(c, 1)
		if err != nil {
			return err
		}
		from, to := v.ranks(&z)
		return use(c, z, from, to)
	}
}

func countRange(by measure) Handler {
	return withRange(by, read, func(c *Call, _ keyspace.SortedSet, from, to int) error { return c.Count(to - from) })
}

func removeRange(by measure) Handler {
	return withRange(by, write, func(c *Call, z keyspace.SortedSet, from, to int) error {
		z.RemoveRange(from, to)
		return replyRemoved(c, &z, to-from)
	})
}
