package stream

import (
	"errors"
	"math"

	"gyre/internal/listpack"
)

var (
	errNodeShape  = errors.New("a stream node is not a sequence of entries")
	errNodeCounts = errors.New("a stream node miscounts its entries")
	errNodeOrder  = errors.New("a stream's entries are out of order")
)

// scanner reads a whole listpack that may not be a node. After a fault it
// returns zeros.
type scanner struct {
	pack   listpack.Pack
	at     int
	broken bool
}

func (s *scanner) done() bool { return s.broken || s.at == s.pack.End() }

func (s *scanner) skip(items int64) {
	for ; items > 0 && !s.done(); items-- {
		s.at = s.pack.Next(s.at)
	}
	s.broken = s.broken || items > 0
}

// integer reads an integer from low to high.
func (s *scanner) integer(low, high int64) int64 {
	at := s.at
	if s.skip(1); !s.broken {
		if n, ok := s.pack.Get(at).Int(); ok && low <= n && n <= high {
			return n
		}
	}
	s.broken = true
	return 0
}

func (s *scanner) count() int64 { return s.integer(0, int64(len(s.pack))) }

func (s *scanner) offset() uint64 { return uint64(s.integer(math.MinInt64, math.MaxInt64)) }

// entry reads an entry of a node with the given base and number of names.
func (s *scanner) entry(base ID, names int64) (id ID, live bool) {
	flags := s.integer(0, isDead|sharesNames)
	id = ID{base.Millis + s.offset(), base.Seq + s.offset()}
	head, body := int64(3), names
	if flags&sharesNames == 0 {
		head, body = 4, 2*s.count()
	}
	s.skip(body)
	s.integer(head+body, head+body)
	return id, flags&isDead == 0
}

// survey sums up a stream's nodes, taken in order.
type survey struct {
	live        int64
	first, last ID // of the live entries
}

// add verifies that a valid listpack is a node that can follow those before it.
func (v *survey) add(base ID, pack listpack.Pack) error {
	s := scanner{pack: pack, at: listpack.First}
	live, dead, names := s.count(), s.count(), s.count()
	s.skip(names)
	s.integer(0, 0)
	if s.done() {
		return errNodeShape
	}
	if v.live > 0 && !v.last.Less(base) {
		return errNodeOrder
	}
	for !s.done() {
		switch id, isLive := s.entry(base, names); {
		case s.broken:
			return errNodeShape
		case !v.last.Less(id), isLive && id.Less(base):
			return errNodeOrder
		case isLive:
			if v.live == 0 {
				v.first = id
			}
			v.last = id
			v.live++
			live--
		default:
			dead--
		}
	}
	if live != 0 || dead != 0 {
		return errNodeCounts
	}
	return nil
}
