package zsetcmd

import (
	. "gyre/internal/command"
	"gyre/keyspace"
)

// addition is a request to add the pairs of score and member from Args[first] on.
type addition struct {
	keyspace.AddOptions
	countChanged bool
	first        int
}

func zadd(c *Call) error { return add(c, addition{}) }

func zincrby(c *Call) error {
	return add(c, addition{AddOptions: keyspace.AddOptions{Increment: true}})
}

// option notes arg and reports true if it is an option.
func (a *addition) option(arg []byte) bool {
	switch {
	case Is(arg, "nx"):
		a.OnlyNew = true
	case Is(arg, "xx"):
		a.OnlyOld = true
	case Is(arg, "gt"):
		a.OnlyUp = true
	case Is(arg, "lt"):
		a.OnlyDown = true
	case Is(arg, "ch"):
		a.countChanged = true
	case Is(arg, "incr"):
		a.Increment = true
	default:
		return false
	}
	return true
}

func (a *addition) parse(args [][]byte) error {
	for a.first = 2; a.first < len(args) && a.option(args[a.first]); {
		a.first++
	}
	words := len(args) - a.first
	a.Batch = words / 2
	switch {
	case words == 0 || words%2 != 0:
		return ErrSyntax
	case a.OnlyNew && a.OnlyOld:
		return Error("ERR XX and NX options at the same time are not compatible")
	case a.OnlyUp && a.OnlyDown, a.OnlyNew && (a.OnlyUp || a.OnlyDown):
		return Error("ERR GT, LT, and/or NX options at the same time are not compatible")
	case a.Increment && a.Batch > 1:
		return Error("ERR INCR option supports a single increment-element pair")
	}
	return nil
}

func add(c *Call, a addition) error {
	if err := a.parse(c.Args); err != nil {
		return err
	}
	// Every score is checked before any is used. Those that do not fit here are parsed twice.
	var scores [16]float64
	for i := range a.Batch {
		score, err := c.FloatArg(a.first + 2*i)
		if err != nil {
			return err
		}
		if i < len(scores) {
			scores[i] = score
		}
	}
	z, err := write(c, 1)
	if err != nil {
		return err
	}
	if a.Increment {
		return increment(c, &z, c.Args[a.first+1], scores[0], a.AddOptions)
	}
	var added, changed int
	for i := range a.Batch {
		score := scores[i%len(scores)]
		if i >= len(scores) {
			score, _ = c.FloatArg(a.first + 2*i)
		}
		if _, outcome := z.Add(c.Args[a.first+2*i+1], score, a.AddOptions); outcome == keyspace.MemberAdded {
			added++
		} else if outcome == keyspace.ScoreChanged {
			changed++
		}
	}
	if added+changed > 0 {
		c.Changed(&z.Entry, keyspace.SortedSetEvent, "zadd", added+changed)
	}
	if a.countChanged {
		return c.Count(added + changed)
	}
	return c.Count(added)
}

func increment(c *Call, z *keyspace.SortedSet, member []byte, by float64, o keyspace.AddOptions) error {
	score, outcome := z.Add(member, by, o)
	switch outcome {
	case keyspace.ScoreUndefined:
		return Error("ERR resulting score is not a number (NaN)")
	case keyspace.MemberSkipped:
		return c.Null()
	case keyspace.MemberAdded, keyspace.ScoreChanged:
		c.Changed(&z.Entry, keyspace.SortedSetEvent, "zincr", 1)
	case keyspace.ScoreKept:
	}
	c.Out.Double(score)
	return nil
}
