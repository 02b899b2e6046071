package table

import "gyre/keyspace/internal/alloc"

// Twins merge when they would fill half a segment, far enough from a split
// that a table of steady size does neither again and again.
const mergeKeys = maxSegmentKeys / 2

// place inserts records into segments that have been emptied for them.
func (t *Table) place(records []Record) {
	warm(records)
	for _, r := range records {
		hash := t.Hash(r.Key())
		s := t.segmentAt(hash.position())
		if bound := s.insert(hash, r); bound < s.header().bound {
			s.header().bound = bound
		}
	}
}

// resizeOnly moves the sole segment into block.
func (t *Table) resizeOnly(h *alloc.Heap, block alloc.Ref, buckets int) {
	var scratch [maxSegmentKeys]Record
	old := t.only
	t.only = emptySegment(block, buckets, 0)
	t.place(old.appendRecords(scratch[:0], 0, old.buckets()))
	h.Free(old.block())
}

// split divides the segment at a position between itself and a new twin.
func (t *Table) split(h *alloc.Heap, position uint64) {
	old := t.segmentAt(position)
	depth := old.depth() + 1
	if depth > int(t.depth) && !t.resizeDirectory(h, depth) {
		panic(alloc.ErrNoMemory)
	}
	twin := h.Alloc(segmentSize(maxBuckets))

	var scratch [maxSegmentKeys]Record
	records := old.appendRecords(scratch[:0], 0, maxBuckets)
	low := position &^ (old.span() - 1)
	high := low + old.span()/2
	t.install(low, emptySegment(old.block(), maxBuckets, depth))
	t.install(high, emptySegment(twin, maxBuckets, depth))
	if depth == int(t.depth) {
		t.deepest += 2
	}
	t.place(records)
	t.publishBound(low)
	t.publishBound(high)
}

// shrink gives back what it can around a position whose segment is sparse.
func (t *Table) shrink(h *alloc.Heap, position uint64) {
	for t.depth > 0 && t.merge(h, position) {
		if t.deepest == 0 {
			t.resizeDirectory(h, int(t.depth)-1)
		}
	}
	if t.depth > 0 {
		return
	}
	if t.count == 0 {
		h.Free(t.only.block())
		t.only = 0
	} else if buckets := t.only.buckets() / 2; t.count*2 <= buckets*keysPerBucket {
		if block := h.TryAlloc(segmentSize(buckets)); block != 0 {
			t.resizeOnly(h, block, buckets)
		}
	}
}

// merge joins the segment at a position with its twin, if the two are sparse.
func (t *Table) merge(h *alloc.Heap, position uint64) bool {
	s := t.segmentAt(position)
	if s.depth() == 0 {
		return false
	}
	twin := t.segmentAt(position ^ s.span())
	if twin.depth() != s.depth() || s.header().count+twin.header().count > mergeKeys {
		return false
	}
	var scratch [mergeKeys]Record
	records := twin.appendRecords(s.appendRecords(scratch[:0], 0, maxBuckets), 0, maxBuckets)
	h.Free(twin.block())
	if s.depth() == int(t.depth) {
		t.deepest -= 2
	}
	low := position &^ (2*s.span() - 1)
	t.install(low, emptySegment(s.block(), maxBuckets, s.depth()-1))
	t.place(records)
	t.setLeaf(t.entry(low+s.span()), never)
	t.publishBound(low)
	return true
}

// install points the directory at s, whose first position is start.
func (t *Table) install(start uint64, s segment) {
	if t.depth == 0 {
		t.only = s
		return
	}
	entries := t.segments()[t.entry(start):][:1<<(int(t.depth)-s.depth())]
	for i := range entries {
		entries[i] = s
	}
}

// resizeDirectory rebuilds the directory and the time index at a depth that no
// segment exceeds. It reads neither segments nor records, and reports whether
// there was memory for it.
func (t *Table) resizeDirectory(h *alloc.Heap, depth int) bool {
	old := *t
	if depth == 0 {
		t.only, t.directory, t.index = old.segmentAt(0), 0, 0
	} else {
		directory, index := h.TryAllocToFill(8<<depth), h.TryAllocToFill(16<<depth)
		if directory == 0 || index == 0 {
			freeAll(h, directory, index)
			return false
		}
		t.only, t.directory, t.index = 0, directory, index
	}
	t.depth, t.deepest = uint8(depth), 0
	if depth > 0 {
		t.fillDirectory(&old)
	}
	freeAll(h, old.directory, old.index)
	return true
}

func (t *Table) fillDirectory(old *Table) {
	entries, tree := t.segments(), t.tree()
	leaves := tree[len(entries):]
	for i := range entries {
		position := uint64(i) << (positionBits - t.depth)
		s := old.segmentAt(position)
		entries[i], leaves[i] = s, never
		if position&(s.span()-1) == 0 {
			leaves[i] = old.leaf(position)
		}
		if s.depth() == int(t.depth) {
			t.deepest++
		}
	}
	for i := len(entries) - 1; i > 0; i-- {
		tree[i] = min(tree[2*i], tree[2*i+1])
	}
}

func freeAll(h *alloc.Heap, blocks ...alloc.Ref) {
	for _, block := range blocks {
		if block != 0 {
			h.Free(block)
		}
	}
}
