package keyspace

import (
	"errors"
	"math"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// listChunk is a run of a list's elements: a whole listpack somewhere in a block.
//
//	block: | slack | pack | slack |
//	       0     start  start+size  room
//
// An edit moves the shorter side of the pack into the slack or out of it. At
// the front that is only the pack's header, and at the back its terminator.
// The block has no header, so a pack at a limit of 8 KiB takes exactly that.
type listChunk struct {
	links             [2]alloc.Ptr[listChunk] // towards each end
	block             alloc.Ref
	start, size, room int
	count             int
}

// newListChunk returns a chunk, in no list, with a pack for the caller to fill
// and slack on one side of it.
func newListChunk(h *alloc.Heap, size, count, slack int, side ListEnd) *listChunk {
	if size > math.MaxUint32 {
		panic(ErrNoMemory)
	}
	c := alloc.New[listChunk](h).Get()
	*c = listChunk{block: h.TryAlloc(size + slack), size: size, room: size + slack, count: count}
	if c.block == 0 {
		h.Free(alloc.RefOf(c))
		panic(ErrNoMemory)
	}
	if side == ListHead {
		c.start = slack
	}
	listpack.Frame(c.pack(), count)
	return c
}

// listChunkAt returns nil for no chunk. Get alone will not do: the compiler
// takes its result for a pointer that cannot be nil.
func listChunkAt(at alloc.Ptr[listChunk]) *listChunk {
	if at == 0 {
		return nil
	}
	return at.Get()
}

func (c *listChunk) pack() listpack.Pack { return (c.block + alloc.Ref(c.start)).Bytes(c.size) }

// next returns the neighbour towards an end, or nil.
func (c *listChunk) next(towards ListEnd) *listChunk { return listChunkAt(c.links[towards]) }

func (c *listChunk) footprint() int { return alloc.Size(alloc.RefOf(c)) + alloc.Size(c.block) }

// slack returns the unused bytes on one side of the pack.
func (c *listChunk) slack(side ListEnd) int {
	if side == ListHead {
		return c.start
	}
	return c.room - c.start - c.size
}

// edge returns the empty span at one end of a pack.
func edge(p listpack.Pack, end ListEnd) listpack.Span {
	if end == ListHead {
		return listpack.Gap(listpack.First)
	}
	return listpack.Gap(p.End())
}

// outermost returns the span of the n entries at one end of a pack.
func outermost(p listpack.Pack, end ListEnd, n int) listpack.Span {
	if end == ListHead {
		return p.Span(listpack.First, n)
	}
	s := listpack.Span{From: p.End(), To: p.End(), Count: n}
	for range n {
		s.From = p.Prev(s.From)
	}
	return s
}

func (c *listChunk) check() error {
	if c.start < 0 || c.start+c.size > c.room || c.room > alloc.Size(c.block) {
		return errors.New("its pack lies outside its block")
	}
	if err := listpack.Check(c.pack()); err != nil {
		return err
	}
	if c.count == 0 || c.count != c.pack().Len() {
		return errors.New("it is empty or has the wrong count")
	}
	return nil
}

// endSlack returns the slack that a pack at an end of the list deserves. It is
// in proportion to the pack, so that copying costs a constant for each byte
// pushed. A long list can afford a chunk's whole room at once.
func (b *listBody) endSlack(size int) int {
	const least, most = 32, 8 << 10
	return max(min(least+size/8, most), min(b.bytes/16, b.limit.bytes-size))
}

// slackFor is endSlack for any chunk. Those in the middle deserve none.
func (b *listBody) slackFor(c *listChunk, size int) int {
	if c.links[ListHead] != 0 && c.links[ListTail] != 0 {
		return 0
	}
	return b.endSlack(size)
}

// relocate moves a pack to a new block, and reports whether there was memory
// for one. It gets need bytes on one side and slack besides. The other side
// keeps what it has, up to half of the slack, so that pushes at both ends do
// not take it from each other.
func (b *listBody) relocate(h *alloc.Heap, c *listChunk, side ListEnd, need, slack int) bool {
	room := c.size + need + slack
	block := h.TryAlloc(room)
	if block == 0 {
		return false
	}
	start := min(c.slack(side.other()), slack/2)
	if side == ListHead {
		start = room - c.size - start
	}
	copy(block.Bytes(room)[start:], c.pack())
	b.bytes += alloc.Size(block) - alloc.Size(c.block)
	h.Free(c.block)
	c.block, c.start, c.room = block, start, room
	return true
}

// tighten gives back slack that is well beyond what a chunk deserves.
func (b *listBody) tighten(h *alloc.Heap, c *listChunk) {
	if slack := b.slackFor(c, c.size); c.room-c.size > 2*slack+c.size/16 {
		b.relocate(h, c, ListTail, 0, slack)
	}
}

// replace puts a hole of some bytes, for count entries, in place of a span,
// and returns it for the caller to fill.
func (b *listBody) replace(h *alloc.Heap, c *listChunk, s listpack.Span, bytes, count int) []byte {
	growth, side := bytes-(s.To-s.From), ListTail
	if s.From-listpack.First < c.size-1-s.To {
		side = ListHead
	}
	if growth > c.slack(side) && !b.relocate(h, c, side, growth, b.slackFor(c, c.size+growth)) {
		panic(ErrNoMemory)
	}
	block := c.block.Bytes(c.room)
	if side == ListHead {
		copy(block[c.start-growth+listpack.First:], c.pack()[listpack.First:s.From])
		c.start -= growth
	} else {
		copy(block[c.start+s.To+growth:], c.pack()[s.To:c.size-1])
	}
	c.size += growth
	c.count += count - s.Count
	b.count += count - s.Count
	return listpack.Frame(c.pack(), c.count)[s.From : s.From+bytes]
}

// put replaces a span with an item.
func (b *listBody) put(h *alloc.Heap, c *listChunk, s listpack.Span, item Item) {
	item.AppendEntry(b.replace(h, c, s, item.Size(), 1)[:0])
}

// cut removes a span, and the chunk if that is all of it. It never panics.
func (b *listBody) cut(h *alloc.Heap, c *listChunk, s listpack.Span) {
	if s.Count == c.count {
		b.free(h, c)
		return
	}
	b.replace(h, c, s, 0, 0)
	b.tighten(h, c)
}
