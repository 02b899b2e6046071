package streamcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func xack(c *command.Call) error {
	s, err := consume(c)
	if err != nil {
		return err
	}
	g, ok := s.Group(c.Args[2])
	if !ok {
		return c.Int(0)
	}
	n, err := countIDs(c.Args[3:], g.Acknowledge)
	if err != nil {
		return err
	}
	if n > 0 {
		c.Dirty(n)
	}
	return c.Count(n)
}

// pendingQuery holds the arguments of XPENDING's long form.
type pendingQuery struct {
	minIdle, count int64
	low, high      streamID
	consumer       int // the index of its name, which may be past the end
}

func (q *pendingQuery) parse(c *command.Call) (err error) {
	if len(c.Args) < 6 || len(c.Args) > 9 {
		return command.ErrSyntax
	}
	i := 3
	if command.Is(c.Args[i], "idle") {
		if q.minIdle, err = c.IntArg(i + 1); err != nil {
			return err
		}
		if i += 2; len(c.Args) < i+3 {
			return command.ErrSyntax
		}
	}
	if q.count, err = c.IntArg(i + 2); err != nil {
		return err
	}
	q.low, q.high, err = parseInterval(c.Args[i], c.Args[i+1])
	q.consumer = i + 3
	return err
}

func xpending(c *command.Call) error {
	var q pendingQuery
	summary := len(c.Args) == 3
	if !summary {
		if err := q.parse(c); err != nil {
			return err
		}
	}
	s, err := read(c, 1)
	if err != nil {
		return err
	}
	g, err := findGroup(&s, c.Args[2], "")
	if err != nil {
		return err
	}
	if summary {
		sumUpPending(c, g)
	} else {
		q.list(c, g)
	}
	return nil
}

func (q *pendingQuery) list(c *command.Call, g keyspace.StreamGroup) {
	first := g.FirstPending
	if q.consumer < len(c.Args) {
		consumer, known := g.Consumer(c.Args[q.consumer])
		if !known {
			c.Out.Array(0)
			return
		}
		first = func(from streamID) (keyspace.StreamPending, bool) { return g.FirstPendingOf(consumer, from) }
	}
	mark, n := c.Out.Defer(), 0
	for from, more := q.low, true; more && int64(n) < q.count && !c.Abandoned; {
		p, ok := first(from)
		if !ok || q.high.Less(p.ID) {
			break
		}
		if isIdle(c, &p, q.minIdle) {
			c.Out.Array(4)
			replyID(c.Out, p.ID)
			c.Out.Bulk(p.Owner)
			c.Out.Int(max(0, c.Now()-p.Time))
			c.Out.Int(p.Count)
			n++
		}
		from, more = p.ID.Next()
	}
	c.Out.SetArray(mark, n)
}

func sumUpPending(c *command.Call, g keyspace.StreamGroup) {
	c.Out.Array(4)
	c.Out.Int(int64(g.PendingCount()))
	first, ok := g.FirstPending(streamID{})
	if !ok {
		c.Out.Null()
		c.Out.Null()
		c.Out.NullArray()
		return
	}
	last, _ := g.LastPending()
	replyID(c.Out, first.ID)
	replyID(c.Out, last.ID)
	mark, n := c.Out.Defer(), 0
	for consumer := range g.Consumers() {
		if consumer.PendingCount() > 0 {
			c.Out.Array(2)
			c.Out.Bulk(consumer.Name)
			c.Out.BulkInt(int64(consumer.PendingCount()))
			n++
		}
	}
	c.Out.SetArray(mark, n)
}
