package table

import "gyre/keyspace/internal/alloc"

// CompactSlice moves the segment at cursor and its records out of draining pages,
// and returns the next cursor, or zero at the end. It stops once m is spent,
// inside the segment if need be. A cursor is a position with the number of a
// bucket above it.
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

// IsInsideSegment reports whether CompactSlice has stopped short. Its other
// cursors mean the same to Sweep.
func IsInsideSegment(cursor uint64) bool { return cursor >= positions }

// CompactSegment is CompactSlice without the records.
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
