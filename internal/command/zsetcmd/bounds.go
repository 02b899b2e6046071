package zsetcmd

import (
	"bytes"
	"errors"
	"strconv"

	. "gyre/internal/command"
	"gyre/internal/num"
	"gyre/keyspace"
)

// A measure is what the bounds of a range are given in.
type measure uint8

const (
	byRank measure = iota
	byScore
	byLex
)

// bound is one side of a range. Its measure says which fields count.
type bound struct {
	index     int64
	score     float64
	text      []byte // nil if the bound is beyond all texts, on the side of edge
	edge      end
	exclusive bool
}

// interval is a range of a sorted set, as a request gives it.
type interval struct {
	by       measure
	start    end
	min, max bound
}

// parse reads the bounds from arguments i and i+1.
func (v *interval) parse(c *Call, i int) error {
	first, second := &v.min, &v.max
	if v.start == highest && v.by != byRank {
		first, second = second, first
	}
	if err := first.parse(c.Args[i], v.by); err != nil {
		return err
	}
	return second.parse(c.Args[i+1], v.by)
}

func (b *bound) parse(arg []byte, by measure) error {
	var ok bool
	switch by {
	case byRank:
		if b.index, ok = num.ParseInt(arg); !ok {
			return ErrNotInteger
		}
	case byScore:
		arg, b.exclusive = bytes.CutPrefix(arg, []byte("("))
		if b.score, ok = parseLooseFloat(arg); !ok {
			return Error("ERR min or max is not a float")
		}
	case byLex:
		switch sign := string(Excerpt(arg, 2)); {
		case sign == "-", sign == "+":
			b.edge = sign == "+"
		case sign != "" && (sign[0] == '(' || sign[0] == '['):
			b.text, b.exclusive = arg[1:], sign[0] == '('
		default:
			return Error("ERR min or max not valid string range item")
		}
	}
	return nil
}

// parseLooseFloat takes more than a score may be, as Redis does for a bound:
// nothing at all as zero, leading space, anything after a NUL, and numbers too
// large or too small for a double.
func parseLooseFloat(arg []byte) (float64, bool) {
	if arg = Excerpt(arg, len(arg)); len(arg) == 0 {
		return 0, true
	}
	for len(arg) > 0 && (arg[0] == ' ' || '\t' <= arg[0] && arg[0] <= '\r') {
		arg = arg[1:]
	}
	if f, ok := num.ParseFloat(arg); ok {
		return f, true
	}
	f, err := strconv.ParseFloat(string(arg), 64)
	return f, (err == nil && f == 0 || errors.Is(err, strconv.ErrRange)) && !bytes.ContainsRune(arg, '_')
}

// ranks returns the ranks [from, to) of the members in the interval.
func (v *interval) ranks(z *keyspace.SortedSet) (from, to int) {
	switch v.by {
	case byRank:
		n := z.Len()
		from, to = ClampIndexes(v.min.index, v.max.index, n)
		return v.start.ranks(from, to, n)
	case byScore:
		from, to = z.ScoreRank(v.min.score, v.min.exclusive), z.ScoreRank(v.max.score, !v.max.exclusive)
	case byLex:
		from, to = v.min.lexRank(z, v.min.exclusive), v.max.lexRank(z, !v.max.exclusive)
	}
	return from, max(from, to)
}

func (b *bound) lexRank(z *keyspace.SortedSet, orEqual bool) int {
	switch {
	case b.text != nil:
		return z.LexRank(b.text, orEqual)
	case b.edge == highest:
		return z.Len()
	}
	return 0
}
