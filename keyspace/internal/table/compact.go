package table

import "gyre/keyspace/internal/alloc"

// Compact moves the segment at cursor and its records out of draining pages,
// and returns the next cursor, or zero at the end. It appends the records, as
// Sweep does, and reads only those that move. moved, if not nil, sees each of
// those while both copies exist.
func (t *Table) Compact(h *alloc.Heap, records []Record, cursor uint64, moved func(old, r Record)) ([]Record, uint64) {
	s := t.segmentAt(cursor)
	if s == 0 {
		return records, 0
	}
	if cursor == 0 && t.depth > 0 {
		t.directory, t.index = h.Move(t.directory), h.Move(t.index)
	}
	if block := h.Move(s.block()); block != s.block() {
		s = makeSegment(block, s.buckets(), s.depth())
		t.install(cursor&^(s.span()-1), s)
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
