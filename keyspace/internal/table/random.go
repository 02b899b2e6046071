package table

import (
	"math/bits"
	"math/rand/v2"
)

// Random returns a record, each as likely as any other, or zero if there is
// none. It draws slots until it hits a full one.
func (t *Table) Random() Record {
	for t.count > 0 {
		position := rand.Uint64N(positions)
		s := t.segmentAt(position)
		// A segment is drawn only through its first entry, or shallow ones would be favoured.
		if t.entry(position&(s.span()-1)) != 0 {
			continue
		}
		n := rand.IntN(s.buckets() * bucketSlots)
		if b := s.bucket(n / bucketSlots); b.tag(n%bucketSlots) != 0 {
			return b.record(n % bucketSlots)
		}
	}
	return 0
}

// RandomVolatile returns some record that has a deadline, or zero if there is
// none. It follows the time index, so it is quick however few they are, but it
// is not exactly fair.
func (t *Table) RandomVolatile() Record {
	for t.volatile > 0 {
		position := t.descend(func(left, right int64) bool {
			return left == never || right != never && rand.Uint32()&1 == 0
		})
		s := t.segmentAt(position)
		i, turn := rand.IntN(s.buckets()), rand.IntN(bucketSlots)
		for range s.buckets() {
			if b := s.bucket(i); b.volatile != 0 {
				return b.record((bits.TrailingZeros8(bits.RotateLeft8(b.volatile, -turn)) + turn) % bucketSlots)
			}
			i = s.next(i)
		}
		// The segment's deadlines are gone: take it out of the index.
		for i := range s.buckets() {
			s.bucket(i).setBound(never)
		}
		s.header().bound = never
		t.publishBound(position)
	}
	return 0
}
