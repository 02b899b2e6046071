package table

import (
	"iter"

	"gyre/keyspace/internal/alloc"
)

// Scan appends about count records, from cursor on, and returns the cursor to
// go on from, or zero at the end. A cursor is a position, so it means the same
// however the table has changed since: a key that is present for a whole scan
// is returned exactly once. Cursors are below 2^48.
func (t *Table) Scan(records []Record, cursor uint64, count int) ([]Record, uint64) {
	if t.count == 0 {
		return records, 0
	}
	count = min(count, t.count+1)
	goal := len(records) + count
	// A sparse stretch ends the call early, so that its cost is bounded by count.
	for buckets := 10*count + maxBuckets; cursor < positions && len(records) < goal && buckets > 0; {
		s := t.segmentAt(cursor)
		first := s.home(cursor)
		end := min(first+1+(goal-len(records))/bucketSlots, s.buckets())
		next := cursor&^(s.span()-1) + ceilDiv(uint64(end)*s.span(), uint64(s.buckets()))
		records = t.appendRange(records, s, first, end, cursor, next)
		cursor, buckets = next, buckets-(end-first)
	}
	if cursor >= positions {
		cursor = 0
	}
	return records, cursor
}

func ceilDiv(a, b uint64) uint64 { return (a + b - 1) / b }

// appendRange appends the records with positions in [from, to), whose homes
// are the buckets first..end-1.
func (t *Table) appendRange(records []Record, s segment, first, end int, from, to uint64) []Record {
	kept := len(records)
	records = s.appendRecords(records, first, end)
	for i := end - 1; s.bucket(i).passed > 0 && s.next(i) != first; {
		i = s.next(i)
		records = s.appendRecords(records, i, i+1)
	}
	warm(records[kept:])
	for _, r := range records[kept:] {
		if position := t.Hash(r.Key()).position(); from <= position && position < to {
			records[kept] = r
			kept++
		}
	}
	return records[:kept]
}

// Sweep appends all the records of the segment at cursor and returns the next
// cursor, or zero at the end. It is cheaper than Scan, and likewise misses no
// key, but after a merge it may return a key twice.
func (t *Table) Sweep(records []Record, cursor uint64) ([]Record, uint64) {
	s := t.segmentAt(cursor)
	if s == 0 {
		return records, 0
	}
	from := len(records)
	records = s.appendRecords(records, 0, s.buckets())
	warm(records[from:])
	return records, s.after(cursor)
}

// after returns the first position past the segment, or zero after the last.
func (s segment) after(position uint64) uint64 { return (position | (s.span() - 1) + 1) % positions }

// All yields every record. The table must not change meanwhile.
func (t *Table) All() iter.Seq[Record] {
	return func(yield func(Record) bool) {
		var scratch [maxSegmentKeys]Record
		for cursor, more := uint64(0), true; more; more = cursor != 0 {
			var records []Record
			records, cursor = t.Sweep(scratch[:0], cursor)
			for _, r := range records {
				if !yield(r) {
					return
				}
			}
		}
	}
}

// Drain takes the table apart, a segment a call: it appends the records of the
// segment at cursor, for the caller to free, and returns the next cursor. It
// starts at zero. Once it returns zero the table is empty and holds no memory;
// until then nothing but Drain and Len may be called.
func (t *Table) Drain(h *alloc.Heap, records []Record, cursor uint64) ([]Record, uint64) {
	s := t.segmentAt(cursor)
	records, cursor = t.Sweep(records, cursor)
	if s != 0 {
		t.count -= s.header().count
		h.Free(s.block())
	}
	if cursor == 0 {
		freeAll(h, t.directory, t.index)
		*t = Table{seed: t.seed}
	}
	return records, cursor
}
