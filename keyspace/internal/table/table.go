package table

import (
	"hash/maphash"
	"math/bits"

	"gyre/keyspace/internal/alloc"
)

const (
	positionBits = 48
	positions    = 1 << positionBits
)

// Hash is a key's hash in one table: a position above a tag.
type Hash uint64

func (h Hash) position() uint64 { return uint64(h) >> (64 - positionBits) }
func (h Hash) tag() uint8       { return max(uint8(h), 1) }

// Table maps keys to records. Create one with New.
type Table struct {
	seed      maphash.Seed
	count     int
	only      segment   // the sole segment, when there is no directory
	directory alloc.Ref // []segment
	index     alloc.Ref // the time index's tree, beside the directory
	volatile  int       // records with a deadline
	deepest   int32     // segments as deep as the directory
	depth     uint8
	epoch     uint8 // the flagEpoch bit of a record that is not old
}

// New returns an empty table. Each table has a seed of its own, so that keys
// copied in the order of one table do not pile up in another.
func New() Table { return Table{seed: maphash.MakeSeed()} }

// Len returns the number of records.
func (t *Table) Len() int { return t.count }

// Volatile returns the number of records that have a deadline.
func (t *Table) Volatile() int { return t.volatile }

// Hash returns the hash of key in this table.
//
// With evenly spread positions all segments would fill, and split, together:
// the table would swing between full and half empty, and pay for its growth in
// bursts. So positions are bent by x -> (2x + x²)/3, which makes keys twice as
// dense at one end as at the other. Splits then come at a steady pace and the
// load stays near its mean at every size.
func (t *Table) Hash(key []byte) Hash { return bend(maphash.Bytes(t.seed, key)) }

func bend(x uint64) Hash {
	square, _ := bits.Mul64(x, x)
	return Hash((x-(x-square)/3)&^0xff | x&0xff)
}

func (t *Table) segments() []segment { return alloc.Slice[segment](t.directory, 1<<t.depth) }

// entry returns the index in the directory of a position.
func (t *Table) entry(position uint64) int { return int(position >> ((positionBits - t.depth) & 63)) }

// segmentAt returns the segment for a position, or zero if the table has none.
func (t *Table) segmentAt(position uint64) segment {
	if t.depth == 0 {
		return t.only
	}
	return *alloc.Ptr[segment](t.directory + alloc.Ref(t.entry(position)*8)).Get()
}

// Find returns the record for key, or zero.
func (t *Table) Find(hash Hash, key []byte) Record {
	return t.segmentAt(hash.position()).find(hash, key)
}

// grow makes room for a key with this hash and returns its segment.
func (t *Table) grow(h *alloc.Heap, hash Hash) segment {
	for {
		s := t.segmentAt(hash.position())
		switch {
		case s == 0:
			t.only = emptySegment(h.Alloc(segmentSize(1)), 1, 0)
		case !s.isFull():
			return s
		case s.buckets() < maxBuckets:
			buckets := s.buckets()*2 + 1
			t.resizeOnly(h, h.Alloc(segmentSize(buckets)), buckets)
		default:
			t.split(h, hash.position())
		}
	}
}

// Insert adds r, whose key is not in the table. If the table cannot grow it
// frees r and panics as the heap does.
func (t *Table) Insert(h *alloc.Heap, hash Hash, r Record) {
	s := t.segmentAt(hash.position())
	if s == 0 || s.isFull() {
		s = t.growFor(h, hash, r)
	}
	t.count++
	t.Renew(r)
	if bound := s.insert(hash, r); bound != never {
		t.volatile++
		t.lowerBound(s, hash.position(), bound)
	}
}

func (t *Table) growFor(h *alloc.Heap, hash Hash, r Record) (s segment) {
	defer func() {
		if s == 0 {
			r.Free(h)
		}
	}()
	return t.grow(h, hash)
}

// Replace puts r in the place of old, which has the same key. It does not read old.
func (t *Table) Replace(hash Hash, old, r Record) {
	s := t.segmentAt(hash.position())
	index, slot := s.locate(hash, old)
	b := s.bucket(index)
	t.volatile -= int(b.volatile >> slot & 1)
	if bound := b.put(slot, hash.tag(), r); bound != never {
		t.volatile++
		t.lowerBound(s, hash.position(), bound)
	}
}

// Remove takes r out of the table. The caller frees it.
func (t *Table) Remove(h *alloc.Heap, hash Hash, r Record) {
	s := t.segmentAt(hash.position())
	s.remove(hash, r)
	t.count--
	if r.HasDeadline() {
		t.volatile--
	}
	if s.header().count*4 <= s.buckets()*keysPerBucket {
		t.shrink(h, hash.position())
	}
}

// Overhead returns the bytes that the table holds besides its records. For a
// table with a directory it takes time in proportion to the directory.
func (t *Table) Overhead() int {
	if t.depth == 0 {
		if t.only == 0 {
			return 0
		}
		return segmentSize(t.only.buckets())
	}
	size := alloc.Size(t.directory) + alloc.Size(t.index)
	for position := uint64(0); position < positions; position += t.segmentAt(position).span() {
		size += segmentSize(maxBuckets)
	}
	return size
}
