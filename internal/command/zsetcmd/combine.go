package zsetcmd

import (
	"slices"

	. "gyre/internal/command"
	"gyre/internal/num"
	"gyre/keyspace"
)

// allowed is a set of the options that a command on several keys takes.
type allowed uint8

const (
	weighs allowed = 1 << iota // WEIGHTS and AGGREGATE
	showsScores
	limits
)

// combination is a request of ZUNION or one of its relatives.
type combination struct {
	inputs     []input
	aggregate  aggregate
	withScores bool
	limit      int64
}

// An operation returns the members of its result, in any order.
type operation func(*combination) []keyspace.Scored

// parseCombination reads "numkeys key ... [option ...]" from argument i on.
func parseCombination(c *Call, i int, options allowed) (*combination, error) {
	n, err := c.IntArg(i)
	switch i++; {
	case err != nil:
		return nil, err
	case n < 1:
		return nil, Errorf("ERR at least 1 input key is needed for '%s' command", c.Spec.Name)
	case n > int64(len(c.Args)-i):
		return nil, ErrSyntax
	}
	r := &combination{inputs: make([]input, n), aggregate: sum}
	for j := range r.inputs {
		e := c.DB.Read(c.Args[i+j])
		if e.Type() != keyspace.TypeSet && CheckType(&e, keyspace.TypeSortedSet) != nil {
			return nil, ErrWrongType
		}
		r.inputs[j] = newInput(e)
	}
	for rest := c.Args[i+len(r.inputs):]; len(rest) > 0 && err == nil; {
		rest, err = r.parseOption(rest[0], rest[1:], options)
	}
	return r, err
}

// parseOption reads one option and returns the arguments after it.
func (r *combination) parseOption(name []byte, rest [][]byte, options allowed) ([][]byte, error) {
	var ok bool
	switch {
	case options&weighs != 0 && len(rest) >= len(r.inputs) && Is(name, "weights"):
		for i := range r.inputs {
			if r.inputs[i].weight, ok = num.ParseFloat(rest[i]); !ok {
				return nil, Error("ERR weight value is not a float")
			}
		}
		return rest[len(r.inputs):], nil
	case options&weighs != 0 && len(rest) > 0 && Is(name, "aggregate"):
		if r.aggregate = aggregateNamed(rest[0]); r.aggregate != nil {
			return rest[1:], nil
		}
	case options&showsScores != 0 && Is(name, "withscores"):
		r.withScores = true
		return rest, nil
	case options&limits != 0 && len(rest) > 0 && Is(name, "limit"):
		if r.limit, ok = num.ParseInt(rest[0]); !ok || r.limit < 0 {
			return nil, Error("ERR LIMIT can't be negative")
		}
		return rest[1:], nil
	}
	return nil, ErrSyntax
}

func aggregateNamed(name []byte) aggregate {
	switch {
	case Is(name, "sum"):
		return sum
	case Is(name, "min"):
		return least
	case Is(name, "max"):
		return greatest
	}
	return nil
}

func combine(op operation, options allowed) Handler {
	return func(c *Call) error {
		r, err := parseCombination(c, 1, options|showsScores)
		if err != nil {
			return err
		}
		members := op(r)
		slices.SortFunc(members, keyspace.Scored.Compare)
		beginMembers(c, len(members), r.withScores)
		for _, m := range members {
			replyMember(c, m.Member, m.Score, r.withScores)
		}
		return nil
	}
}

func combineInto(op operation, options allowed) Handler {
	return func(c *Call) error {
		r, err := parseCombination(c, 2, options)
		if err != nil {
			return err
		}
		draft := keyspace.SortedSet{Entry: c.Keyspace.Draft()}
		draft.Fill(op(r))
		return store(c, &draft)
	}
}

func zintercard(c *Call) error {
	r, err := parseCombination(c, 1, limits)
	if err != nil {
		return err
	}
	var n int64
	for range r.common() {
		if n++; n == r.limit {
			break
		}
	}
	return c.Int(n)
}
