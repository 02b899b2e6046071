package table

import "math/rand/v2"

// Warm loads the headers of records into the cache, several times faster than
// reading them one by one would.
func Warm(records []Record) { warm(records) }

// Skim appends the records of a few buckets from cursor on, at least count if
// the table has them, and returns the cursor to go on from. It wraps around at
// the end. It is for sampling: a record may be missed, or returned twice.
func (t *Table) Skim(records []Record, cursor uint64, count int) ([]Record, uint64) {
	for goal := len(records) + min(count, t.count); len(records) < goal; {
		s := t.segmentAt(cursor)
		i := s.home(cursor)
		for ; i < s.buckets() && len(records) < goal; i++ {
			records = s.appendRecords(records, i, i+1)
		}
		cursor = (cursor&^(s.span()-1) + ceilDiv(uint64(i)*s.span(), uint64(s.buckets()))) % positions
	}
	return records, cursor
}

// RandomCursor returns a place to Skim from, as likely to be at one key as at another.
func RandomCursor() uint64 { return bend(rand.Uint64()).position() }

// Holds reports whether r, which may have been freed, is in the table under hash.
func (t *Table) Holds(hash Hash, r Record) bool {
	s := t.segmentAt(hash.position())
	for i, left := s.home(hash.position()), s.buckets(); left > 0; i, left = s.next(i), left-1 {
		b := s.bucket(i)
		for m := b.matching(hash.tag()); m != 0; m = m.rest() {
			if b.record(m.first()) == r {
				return true
			}
		}
		if b.passed == 0 {
			break
		}
	}
	return false
}
