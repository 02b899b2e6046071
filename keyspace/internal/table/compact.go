package table

import "gyre/keyspace/internal/alloc"

// Compact moves the segment at cursor and its records out of draining pages,
// and returns the next cursor, or zero at the end. It appends the records, as
// Sweep does, and reads only those that move. moved, if not nil, sees each of
// those while both copies exist.
func (t *Table) Compact(h *alloc.Heap, records []Record, cursor uint64, moved func(old, r Record)) ([]Record, uint64) {
	mover := h.Mover()
	s := t.moveSegment(&mover, cursor%positions)
	if s == 0 {
		return records, 0
	}
	for i := range s.buckets() {
		b := s.bucket(i)
		for m := b.full(); m != 0; m = m.rest() {
			r := b.record(m.first())
			if alloc.Draining(alloc.Ref(r)) {
				r = moveRecord(h, r, moved)
				b.records[m.first()].set(uint64(r))
			}
			records = append(records, r)
		}
	}
	return records, s.after(cursor)
}

// CompactSlice is Compact for records that only the table points at. It stops
// once m is spent, inside a segment if need be. Its cursor is a position with
// the number of a bucket above it.
func (t *Table) CompactSlice(m *alloc.Mover, cursor uint64) uint64 {
	position, first := cursor%positions, int(cursor>>positionBits)
	s := t.moveSegment(m, position)
	if s == 0 {
		return 0
	}
	for i := first; i < s.buckets(); i++ {
		if i > first && m.Spent() {
			return position | uint64(i)<<positionBits
		}
		b := s.bucket(i)
		for full := b.full(); full != 0; full = full.rest() {
			old := alloc.Ref(b.record(full.first()))
			if r := m.Move(old); r != old {
				b.records[full.first()].set(uint64(r))
			}
		}
	}
	return s.after(position)
}

// CompactSegment is Compact without the records.
func (t *Table) CompactSegment(m *alloc.Mover, cursor uint64) uint64 {
	if s := t.moveSegment(m, cursor%positions); s != 0 {
		return s.after(cursor)
	}
	return 0
}

// moveSegment returns the segment for a position, or zero if the table has none.
// The directory moves with the first.
func (t *Table) moveSegment(m *alloc.Mover, position uint64) segment {
	s := t.segmentAt(position)
	if s == 0 {
		return 0
	}
	if position == 0 && t.depth > 0 {
		t.directory, t.index = m.Move(t.directory), m.Move(t.index)
	}
	if block := m.Move(s.block()); block != s.block() {
		s = makeSegment(block, s.buckets(), s.depth())
		t.install(position&^(s.span()-1), s)
	}
	return s
}

func moveRecord(h *alloc.Heap, old Record, moved func(old, r Record)) Record {
	r := Record(h.CopyOut(alloc.Ref(old)))
	if r == 0 {
		return old
	}
	if moved != nil {
		moved(old, r)
	}
	old.Free(h)
	return r
}
