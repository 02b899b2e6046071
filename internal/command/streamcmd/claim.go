package streamcmd

import (
	"math"

	"gyre/internal/command"
	"gyre/keyspace"
)

// claim is an XCLAIM or an XAUTOCLAIM in progress.
type claim struct {
	member
	minIdle int64
	time    int64 // of delivery, to set
	retries int64 // the count of deliveries to set, unless it is negative
	force   bool
	justID  bool

	claimed, dropped int
}

func newClaim(c *command.Call, badIdle error) (claim, error) {
	minIdle, err := c.IntArgOr(4, math.MinInt64, badIdle)
	return claim{minIdle: minIdle, time: c.Now(), retries: -1}, err
}

// try claims an entry and replies with it, if it has been idle long enough. One
// that has left the stream is dropped instead. Unless owned, p is not yet pending.
func (cl *claim) try(c *command.Call, p keyspace.StreamPending, owned bool) (dropped bool) {
	at := cl.stream.Range(p.ID, p.ID, false)
	switch exists := at.Next(); {
	case !exists && owned:
		cl.group.Acknowledge(p.ID)
		cl.dropped++
		dropped = true
	case !exists, owned && !isIdle(c, &p, cl.minIdle):
		return false
	default:
		if p.Time = cl.time; cl.retries >= 0 {
			p.Count = cl.retries
		} else if !cl.justID {
			p.Count = oneMore(p.Count)
		}
		cl.take(c, &p)
		if cl.claimed++; cl.justID {
			replyID(c.Out, p.ID)
		} else {
			replyEntry(c, &at)
		}
	}
	c.Journal.Count(1)
	cl.journalClaim(c, &p)
	return dropped
}

func isIdle(c *command.Call, p *keyspace.StreamPending, minIdle int64) bool {
	return minIdle <= 0 || c.Now()-p.Time >= minIdle
}

// parseOptions reads XCLAIM's options from argument i on, and returns LASTID.
func (cl *claim) parseOptions(c *command.Call, i int) (last streamID, err error) {
	value := func(option string) (n int64) {
		i++
		if n, err = c.IntArg(i); err != nil {
			err = command.Error("ERR Invalid " + option + " option argument for XCLAIM")
		}
		return n
	}
	for ; i < len(c.Args) && err == nil; i++ {
		switch word, hasValue := c.Args[i], i+1 < len(c.Args); {
		case command.Is(word, "force"):
			cl.force = true
		case command.Is(word, "justid"):
			cl.justID = true
		case hasValue && command.Is(word, "idle"):
			cl.time = c.Now() - value("IDLE")
		case hasValue && command.Is(word, "time"):
			cl.time = value("TIME")
		case hasValue && command.Is(word, "retrycount"):
			cl.retries = value("RETRYCOUNT")
		case hasValue && command.Is(word, "lastid"):
			i++
			last, err = parseID(c.Args[i])
		default:
			err = command.Error("ERR Unrecognized XCLAIM option " + quoted(word))
		}
	}
	// The time may be from a clock that is ahead of this one.
	if cl.time < 0 || cl.time > c.Now() {
		cl.time = c.Now()
	}
	return last, err
}

func xclaim(c *command.Call) error {
	s, err := consume(c)
	if err != nil {
		return err
	}
	g, err := findGroup(&s, c.Args[2], "")
	if err != nil {
		return err
	}
	cl, err := newClaim(c, command.Error("ERR Invalid min-idle-time argument for XCLAIM"))
	if err != nil {
		return err
	}
	end := 5 + leadingIDs(c.Args[5:])
	last, err := cl.parseOptions(c, end)
	if err != nil {
		return err
	}

	cl.member, _ = join(c, s, g, c.Args[3])
	moved := g.LastID.Less(last)
	if moved {
		g.LastID = last
	}
	mark := c.Out.Defer()
	for _, arg := range c.Args[5:end] {
		id := knownID(arg)
		if p, ok := g.FirstPending(id); ok && p.ID == id {
			cl.try(c, p, true)
		} else if cl.force {
			cl.try(c, keyspace.StreamPending{ID: id, Count: 1}, false)
		}
	}
	if moved && cl.claimed+cl.dropped == 0 {
		c.Journal.Count(1)
		cl.journalPosition(c)
	}
	c.Out.SetArray(mark, cl.claimed)
	return nil
}

const (
	errClaimCount command.Error = "ERR COUNT must be > 0"

	defaultClaims = 100
	maxClaims     = math.MaxInt64 / 16
	// triesPerClaim bounds the pending entries that XAUTOCLAIM looks at.
	triesPerClaim = 10
)

// parseScan reads XAUTOCLAIM's start and options.
func (cl *claim) parseScan(c *command.Call) (start streamID, count int64, err error) {
	start, err = parseStart(c.Args[5])
	count = defaultClaims
	for i := 6; i < len(c.Args) && err == nil; i++ {
		switch {
		case command.Is(c.Args[i], "justid"):
			cl.justID = true
		case command.Is(c.Args[i], "count") && i+1 < len(c.Args):
			i++
			if count, err = c.IntArgOr(i, 1, errClaimCount); count > maxClaims {
				err = errClaimCount
			}
		default:
			err = command.ErrSyntax
		}
	}
	return start, count, err
}

func xautoclaim(c *command.Call) error {
	s, wrongType := consume(c)
	cl, err := newClaim(c, command.Error("ERR Invalid min-idle-time argument for XAUTOCLAIM"))
	if err != nil {
		return err
	}
	start, count, err := cl.parseScan(c)
	if err != nil {
		return err
	}
	if wrongType != nil {
		return wrongType
	}
	g, err := findGroup(&s, c.Args[2], "")
	if err != nil {
		return err
	}

	cl.member, _ = join(c, s, g, c.Args[3])
	c.Out.Array(3)
	mark := c.Out.Defer()
	var dropped []streamID
	p, more := g.FirstPending(start)
	for tries := count * triesPerClaim; more && tries > 0 && int64(cl.claimed+cl.dropped) < count; tries-- {
		if cl.try(c, p, true) {
			dropped = append(dropped, p.ID)
		}
		if start, more = p.ID.Next(); more {
			p, more = g.FirstPending(start)
		}
	}
	c.Out.SetArray(mark, cl.claimed)
	if !more {
		p.ID = streamID{}
	}
	insertID(c.Out, mark, p.ID)
	c.Out.Array(len(dropped))
	for _, id := range dropped {
		replyID(c.Out, id)
	}
	return nil
}
