package streamcmd

import (
	"math"

	"gyre/internal/command"
	"gyre/keyspace"
)

const (
	errTwoStrategies command.Error = "ERR syntax error, MAXLEN and MINID options at the same time are not compatible"
	errLimitAlone    command.Error = "ERR syntax error, LIMIT cannot be used without specifying a trimming strategy"
	errLimitExact    command.Error = "ERR syntax error, LIMIT cannot be used without the special ~ option"
	errNoStrategy    command.Error = "ERR syntax error, XTRIM must be called with a trimming strategy"
)

// trimming holds the options that XADD and XTRIM share.
type trimming struct {
	keyspace.StreamTrim
	strategy []byte // MAXLEN or MINID as it was written, or nil
	limited  bool
}

// parseOption takes the option at argument i and returns the index after it,
// or i if there is none.
func (t *trimming) parseOption(c *command.Call, i int) (next int, err error) {
	switch word := c.Args[i]; {
	case i+1 == len(c.Args):
		return i, nil
	case command.Is(word, "limit"):
		t.limited = true
		t.Limit, err = naturalArg(c, i+1, "ERR The LIMIT argument must be >= 0.")
		return i + 2, err
	case !command.Is(word, "maxlen") && !command.Is(word, "minid"):
		return i, nil
	case t.strategy != nil:
		return i, errTwoStrategies
	}
	t.strategy, t.ByID = c.Args[i], command.Is(c.Args[i], "minid")
	if sign := string(c.Args[i+1]); i+2 < len(c.Args) && (sign == "~" || sign == "=") {
		t.WholeNodes = sign == "~"
		i++
	}
	if t.ByID {
		t.MinID, err = parseID(c.Args[i+1])
	} else {
		t.MaxLen, err = naturalArg(c, i+1, "ERR The MAXLEN argument must be >= 0.")
	}
	return i + 2, err
}

// naturalArg parses argument i as an integer, with its own error for a negative one.
func naturalArg(c *command.Call, i int, negative command.Error) (int64, error) {
	n, err := c.IntArg(i)
	if n < 0 {
		return 0, negative
	}
	return n, err
}

// settle checks the options together, and decides the limit.
func (t *trimming) settle(c *command.Call, required bool) error {
	switch {
	case t.strategy == nil && t.Limit != 0:
		return errLimitAlone
	case t.strategy == nil && required:
		return errNoStrategy
	case c.Replayed:
		t.Limit = 0 // Redis leaves LIMIT in a trim that it has made exact.
	case t.limited && !t.WholeNodes:
		return errLimitExact
	case !t.limited && t.WholeNodes:
		t.Limit = defaultLimit(c.Config.Limits.StreamEntries)
	}
	return nil
}

// defaultLimit is a hundred nodes' worth of entries, within bounds.
func defaultLimit(nodeEntries int64) int64 {
	if nodeEntries == 0 || nodeEntries > math.MaxInt64/100 {
		return 10_000
	}
	return min(100*nodeEntries, 1_000_000)
}

// exactThreshold appends the threshold with which an exact trim does what an
// approximate one has just done. A replica's nodes may end elsewhere.
func (t *trimming) exactThreshold(dst []byte, s *keyspace.Stream) []byte {
	if !t.ByID {
		return append(dst, command.Digits(s.Info().Len)...)
	}
	first, ok := s.FirstNode()
	if !ok {
		first = keyspace.MaxStreamID()
	}
	return first.Append(dst)
}

func xtrim(c *command.Call) error {
	var t trimming
	for i := 2; i < len(c.Args); {
		next, err := t.parseOption(c, i)
		if err != nil {
			return err
		}
		if next == i {
			return command.ErrSyntax
		}
		i = next
	}
	if err := t.settle(c, true); err != nil {
		return err
	}
	s, err := write(c, 1)
	if err != nil {
		return err
	}
	if !s.Exists() {
		return c.Int(0)
	}
	removed := s.Trim(t.StreamTrim)
	if removed > 0 {
		c.Changed(&s.Entry, keyspace.StreamEvent, "xtrim", int(removed))
		if t.WholeNodes {
			c.Effect("XTRIM", s.Key(), t.strategy, []byte("="), t.exactThreshold(make([]byte, 0, 48), &s))
		}
	}
	return c.Int(removed)
}
