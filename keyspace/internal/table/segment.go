package table

import (
	"bytes"

	"gyre/keyspace/internal/alloc"
)

const (
	// A segment's header takes the place of one bucket, so that its size is a
	// power of two and every bucket is aligned to a cache line.
	maxBuckets = 63

	// Past seven keys a bucket, searches start to cross many buckets.
	keysPerBucket  = 7
	maxSegmentKeys = maxBuckets * keysPerBucket
)

// segment packs a segment's address, its number of buckets and its depth into
// one word, so that a search reads the directory and then goes straight to a bucket.
type segment uint64

type segmentHeader struct {
	count int
	bound int64 // at most the least of the buckets' bounds
}

func segmentSize(buckets int) int { return (buckets + 1) * bucketSize }

func makeSegment(block alloc.Ref, buckets, depth int) segment {
	return segment(block) | segment(buckets)<<alloc.RefBits | segment(depth)<<(alloc.RefBits+8)
}

// emptySegment clears a block and makes a segment of it.
func emptySegment(block alloc.Ref, buckets, depth int) segment {
	clear(block.Bytes(segmentSize(buckets)))
	s := makeSegment(block, buckets, depth)
	s.header().bound = never
	return s
}

func (s segment) block() alloc.Ref       { return alloc.Ref(s & (1<<alloc.RefBits - 1)) }
func (s segment) buckets() int           { return int(uint8(s >> alloc.RefBits)) }
func (s segment) depth() int             { return int(s>>(alloc.RefBits+8)) & 63 }
func (s segment) header() *segmentHeader { return alloc.Ptr[segmentHeader](s.block()).Get() }
func (s segment) isFull() bool           { return s.header().count >= s.buckets()*keysPerBucket }

func (s segment) bucket(i int) *bucket {
	return alloc.Ptr[bucket](s.block() + alloc.Ref((i+1)*bucketSize)).Get()
}

// span is the number of positions that the segment covers.
func (s segment) span() uint64 { return positions >> s.depth() }

// home returns the bucket where the search for a position starts. It grows
// with the position, which is what lets Scan stop inside a segment.
func (s segment) home(position uint64) int {
	return int((position << s.depth() & (positions - 1)) * uint64(s.buckets()) >> positionBits)
}

func (s segment) next(i int) int {
	if i++; i == s.buckets() {
		return 0
	}
	return i
}

func (s segment) find(hash Hash, key []byte) Record {
	i := s.home(hash.position())
	for range s.buckets() {
		b := s.bucket(i)
		for m := b.matching(hash.tag()); m != 0; m = m.rest() {
			if r := b.record(m.first()); bytes.Equal(r.Key(), key) {
				return r
			}
		}
		if b.passed == 0 {
			break
		}
		i = s.next(i)
	}
	return 0
}

// locate returns the place of a record that is in the segment.
func (s segment) locate(hash Hash, r Record) (index, slot int) {
	i := s.home(hash.position())
	for range s.buckets() {
		b := s.bucket(i)
		for m := b.matching(hash.tag()); m != 0; m = m.rest() {
			if b.record(m.first()) == r {
				return i, m.first()
			}
		}
		i = s.next(i)
	}
	panic("table: the record is not under this hash")
}

// insert adds a record to a segment with room, and returns the record's bound.
func (s segment) insert(hash Hash, r Record) (bound int64) {
	s.header().count++
	for i := s.home(hash.position()); ; i = s.next(i) {
		b := s.bucket(i)
		if free := b.empty(); free != 0 {
			return b.put(free.first(), hash.tag(), r)
		}
		b.addPassed(+1)
	}
}

func (s segment) remove(hash Hash, r Record) {
	index, slot := s.locate(hash, r)
	s.bucket(index).clear(slot)
	for i := s.home(hash.position()); i != index; i = s.next(i) {
		s.bucket(i).addPassed(-1)
	}
	s.header().count--
}

// appendRecords appends the records of buckets from..to-1.
func (s segment) appendRecords(records []Record, from, to int) []Record {
	for i := from; i < to; i++ {
		b := s.bucket(i)
		for m := b.full(); m != 0; m = m.rest() {
			records = append(records, b.record(m.first()))
		}
	}
	return records
}

// warm reads a word of each record in one tight loop, so that the processor
// overlaps the cache misses that the caller would otherwise take one by one.
// It is not inlined because the loads would then be dropped as unused.
//
//go:noinline
func warm(records []Record) (sum uint32) { //nolint:unparam // The result keeps the loads.
	for _, r := range records {
		sum += *r.meta()
	}
	return sum
}
