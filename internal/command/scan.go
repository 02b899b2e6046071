package command

import (
	"bytes"
	"math"
	"strconv"

	"gyre/internal/glob"
	"gyre/keyspace"
)

// Scan holds the arguments of a command of the SCAN family and builds its reply.
type Scan struct {
	Cursor uint64
	Count  int
	Type   []byte // nil unless given

	c       *Call
	pattern []byte // nil matches all
	mark    int
	items   int
}

// ScanCursor parses argument i as a cursor.
func (c *Call) ScanCursor(i int) (Scan, error) {
	s := Scan{c: c, Count: 10}
	// Like C's strtoul, Redis takes a sign, and nothing at all as zero.
	digits, negative := bytes.CutPrefix(c.Args[i], []byte("-"))
	if !negative {
		digits = bytes.TrimPrefix(digits, []byte("+"))
	}
	var err error
	if s.Cursor, err = strconv.ParseUint(string(digits), 10, 64); err != nil && len(c.Args[i]) > 0 {
		return s, Error("ERR invalid cursor")
	}
	if negative {
		s.Cursor = -s.Cursor
	}
	return s, nil
}

// ScanCollection begins a request of the form "key cursor [option ...]", whose
// key must be missing or of type t. For a missing key the options are not read.
func (c *Call) ScanCollection(t keyspace.Type) (s Scan, e keyspace.Entry, err error) {
	if s, err = c.ScanCursor(2); err != nil {
		return s, e, err
	}
	if e, err = c.Read(1, t); err != nil {
		return s, e, err
	}
	options := 3
	if !e.Exists() {
		options = len(c.Args)
	}
	err = s.Begin(options, false)
	return s, e, err
}

// Begin parses the options from argument i on, and starts the reply.
func (s *Scan) Begin(i int, allowType bool) error {
	c := s.c
	for ; i < len(c.Args); i += 2 {
		switch {
		case i+1 == len(c.Args):
			return ErrSyntax
		case Is(c.Args[i], "count"):
			n, err := c.IntArg(i + 1)
			if err != nil {
				return err
			}
			if n < 1 {
				return ErrSyntax
			}
			s.Count = int(min(n, math.MaxInt32))
		case Is(c.Args[i], "match"):
			if s.pattern = c.Args[i+1]; string(s.pattern) == "*" {
				s.pattern = nil
			}
		case allowType && Is(c.Args[i], "type"):
			s.Type = c.Args[i+1]
		default:
			return ErrSyntax
		}
	}
	s.mark = c.Out.Defer()
	return nil
}

// Offer adds name to the reply if it matches the pattern, and reports whether it did.
func (s *Scan) Offer(name []byte) bool {
	if s.pattern != nil && !glob.Match(s.pattern, name) {
		return false
	}
	s.Add(name)
	return true
}

// Add adds an item to the reply, such as the value that goes with a name.
func (s *Scan) Add(item []byte) {
	s.c.Out.Bulk(item)
	s.items++
}

// End finishes the reply with the cursor to go on from.
func (s *Scan) End(next uint64) error {
	out := s.c.Out
	out.SetArray(s.mark, s.items)
	// The cursor is known last but comes first.
	items := len(out.Buf)
	out.Array(2)
	out.BulkInt(int64(next))
	var head [40]byte
	n := copy(head[:], out.Buf[items:])
	copy(out.Buf[s.mark+n:], out.Buf[s.mark:items])
	copy(out.Buf[s.mark:], head[:n])
	return nil
}
