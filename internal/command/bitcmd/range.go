package bitcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

// A span is a range as a request gives it: inclusive, and from the end if negative.
type span struct {
	start, end int64
	unit       int64 // in bits
}

func wholeString() span { return span{start: 0, end: -1, unit: 8} }

// within returns the span as a half-open range of bits.
func (s span) within(b bitmap) (from, to int64) {
	from, to = command.ClampOffsets(s.start, s.end, b.bits()/s.unit)
	return from * s.unit, to * s.unit
}

func parseUnit(arg []byte) (int64, error) {
	switch {
	case command.Is(arg, "byte"):
		return 8, nil
	case command.Is(arg, "bit"):
		return 1, nil
	}
	return 0, command.ErrSyntax
}

func bitcount(c *command.Call) error {
	e, err := c.Read(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	if !e.Exists() { // Redis does not look at the range then.
		return c.Int(0)
	}
	s, words := wholeString(), len(c.Args)
	if words == 3 || words > 5 {
		return command.ErrSyntax
	}
	if words > 3 {
		if s.start, err = c.IntArg(2); err != nil {
			return err
		}
		if s.end, err = c.IntArg(3); err != nil {
			return err
		}
	}
	if s.start < 0 && s.start > s.end {
		return c.Int(0)
	}
	if words == 5 {
		if s.unit, err = parseUnit(c.Args[4]); err != nil {
			return err
		}
	}
	b := bitmap(e.Bytes())
	return c.Count(b.count(s.within(b)))
}

func bitpos(c *command.Call) error {
	bit, err := c.IntArg(2)
	if err != nil {
		return err
	}
	if bit&^1 != 0 {
		return command.Error("ERR The bit argument must be 1 or 0.")
	}
	e, err := c.Read(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	if !e.Exists() { // It is zeros without end, whatever the range.
		return c.Int(-bit)
	}
	s, err := bitposSpan(c)
	if err != nil {
		return err
	}
	b := bitmap(e.Bytes())
	from, to := s.within(b)
	at := b.find(bit == 1, from, to)
	// A search with no end given finds a zero just past the string.
	if openEnded := len(c.Args) < 5; at < to || bit == 0 && openEnded && from < to {
		return c.Int(at)
	}
	return c.Int(-1)
}

// bitposSpan checks the unit before the end, as Redis does.
func bitposSpan(c *command.Call) (s span, err error) {
	s, words := wholeString(), len(c.Args)
	if words > 6 {
		return s, command.ErrSyntax
	}
	if words > 3 {
		s.start, err = c.IntArg(3)
	}
	if words > 5 && err == nil {
		s.unit, err = parseUnit(c.Args[5])
	}
	if words > 4 && err == nil {
		s.end, err = c.IntArg(4)
	}
	return s, err
}
