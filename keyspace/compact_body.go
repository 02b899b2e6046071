package keyspace

import (
	"math"

	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/stream"
	"gyre/keyspace/internal/table"
)

// cursor is how far the compaction of a body has come, in the body's own terms.
// It holds no addresses, so on a changed body, or another, the worst it can do
// is to skip or repeat some blocks.
type cursor [4]uint64

func (*blob) Compact(*alloc.Heap, cursor) (next cursor, blocks int) { return cursor{}, 0 }

// Compact does a segment at most. The cursor is the table's own.
func (t *tableBody) Compact(h *alloc.Heap, at cursor) (next cursor, blocks int) {
	m := h.Mover()
	next[0] = t.records.CompactSlice(&m, at[0])
	return next, m.Blocks()
}

// Compact moves the records along with the tree, because the table finds a
// record's slot more cheaply than the tree does, and then the table's segments.
// The cursor is a rank and then, once that is zero, a position in the table.
func (b *sortedSetBody) Compact(h *alloc.Heap, at cursor) (next cursor, blocks int) {
	m, rank, position := h.Mover(), int(min(at[0], math.MaxInt)), at[1]
	if at == (cursor{}) {
		rank = b.order.Len()
	}
	rank = b.order.Compact(&m, rank, func(old, r table.Record) {
		b.members.Replace(b.members.Hash(r.Key()), old, r)
	})
	if rank > 0 {
		return cursor{uint64(rank)}, m.Blocks()
	}
	for more := true; more; more = position != 0 && !m.Spent() {
		position = b.members.CompactSegment(&m, position)
	}
	return cursor{0, position}, m.Blocks()
}

// Compact goes from head to tail, and the body remembers the place. The cursor
// is the number of elements still to pass, so that pushes cannot prolong a pass.
func (b *listBody) Compact(h *alloc.Heap, at cursor) (next cursor, blocks int) {
	m, left := h.Mover(), at[0]
	if at == (cursor{}) {
		b.compacting, left = b.ends[ListHead], uint64(b.count)
	}
	for b.compacting != 0 && left > 0 {
		if m.Spent() {
			return cursor{left}, m.Blocks()
		}
		moved := alloc.Ptr[listChunk](m.Move(alloc.Ref(b.compacting)))
		c := moved.Get()
		if moved != b.compacting {
			*b.pointerTo(c.next(ListHead), ListTail) = moved
			*b.pointerTo(c.next(ListTail), ListHead) = moved
		}
		c.block = m.Move(c.block)
		b.compacting, left = c.links[ListTail], left-min(left, uint64(c.count))
	}
	return cursor{}, m.Blocks()
}

// compactableStream gives a stream the one method of a body that it lacks.
type compactableStream struct{ *streamBody }

func (s compactableStream) Compact(h *alloc.Heap, at cursor) (next cursor, blocks int) {
	m := h.Mover()
	p := s.CompactFrom(&m, stream.Place{Group: at[0], Consumer: at[1], From: stream.ID{Millis: at[2], Seq: at[3]}})
	return cursor{p.Group, p.Consumer, p.From.Millis, p.From.Seq}, m.Blocks()
}
