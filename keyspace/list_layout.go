package keyspace

import (
	"math"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// This file decides which chunk an element goes into. A list is packed again
// only when one chunk is left, so where chunks end shows in OBJECT ENCODING,
// and they have to end where Redis' do.

// listLimit bounds a pack of a list.
type listLimit struct {
	bytes, count int
	lone         int // Limits.ListLoneElement
}

// listLimitOf interprets Limits.ListSize and Limits.ListLoneElement.
func listLimitOf(setting, lone int64) listLimit {
	if setting < 0 {
		return listLimit{bytes: 2 << 10 << min(-setting, 5), count: math.MaxInt, lone: int(lone)}
	}
	return listLimit{bytes: 8 << 10, count: int(max(setting, 1)), lone: int(lone)}
}

// isolates reports whether a text must be alone in its chunk.
func (l listLimit) isolates(text []byte) bool { return l.lone > 0 && len(text) >= l.lone }

// reserves reports whether a chunk is that of such a text.
func (l listLimit) reserves(c *listChunk) bool {
	return l.lone > 0 && c.count == 1 && len(c.pack().Get(listpack.First).String()) >= l.lone
}

func (l listLimit) allows(bytes, count int) bool { return bytes <= l.bytes && count <= l.count }

// takes reports whether a pack of some bytes and entries has room for a text.
func (l listLimit) takes(bytes, count int, text []byte) bool {
	const overhead = 8 // Redis' allowance for an entry's tag and length
	return l.allows(bytes+len(text)+overhead, count+1) && !l.isolates(text)
}

// packs reports whether a list's only chunk is within a fraction of the limit.
// Under a limit on the count, Redis does not look at the size here.
func (l listLimit) packs(c *listChunk, divisor int) bool {
	if l.reserves(c) {
		return false
	}
	if l.count == math.MaxInt {
		return c.size*divisor <= l.bytes
	}
	return c.count*divisor <= l.count
}

func (b *listBody) hasRoom(c *listChunk, text []byte) bool {
	return c != nil && b.limit.takes(c.size, c.count, text) && !b.limit.reserves(c)
}

// push adds an element at an end.
func (b *listBody) push(h *alloc.Heap, end ListEnd, text []byte) {
	if c := b.end(end); b.hasRoom(c, text) {
		b.put(h, c, edge(c.pack(), end), listpack.Of(text))
	} else {
		b.startChunk(h, c, end, listpack.Of(text))
	}
}

// startChunk puts an item in a new chunk on one side of another, if there is one.
func (b *listBody) startChunk(h *alloc.Heap, beside *listChunk, side ListEnd, item Item) {
	size, slack := listpack.EmptySize+item.Size(), 0
	if beside == b.end(side) {
		slack = b.endSlack(size)
	}
	c := newListChunk(h, size, 1, slack, side)
	item.AppendEntry(c.pack()[:listpack.First])
	b.link(c, beside, side)
	if beside != nil {
		b.tighten(h, beside)
	}
}

// insert adds an element on one side of the entry at an offset.
func (b *listBody) insert(h *alloc.Heap, c *listChunk, at int, side ListEnd, text []byte) {
	gap, item := gapBeside(c.pack(), at, side), listpack.Of(text)
	switch neighbour := c.next(side); {
	case b.hasRoom(c, text):
		b.put(h, c, gap, item)
	case gap != edge(c.pack(), side) && b.limit.isolates(text):
		b.split(h, c, gap.From, side)
		b.startChunk(h, c, side, item)
	case gap != edge(c.pack(), side):
		b.split(h, c, gap.From, side, item)
		b.mergeAround(h, c)
	case b.hasRoom(neighbour, text):
		b.put(h, neighbour, edge(neighbour.pack(), side.other()), item)
	default:
		b.startChunk(h, c, side, item)
	}
}

// gapBeside returns the empty span on one side of the entry at an offset.
func gapBeside(p listpack.Pack, at int, side ListEnd) listpack.Span {
	if side == ListTail {
		at = p.Next(at)
	}
	return listpack.Gap(at)
}

// split moves the entries on one side of an offset to a new chunk. Any items
// go with them, next to the cut.
func (b *listBody) split(h *alloc.Heap, c *listChunk, at int, side ListEnd, items ...Item) {
	p, s := c.pack(), listpack.Span{From: listpack.First, To: at}
	if side == ListTail {
		s = listpack.Span{From: at, To: p.End()}
	}
	for i := s.From; i < s.To; i = p.Next(i) {
		s.Count++
	}
	size := listpack.EmptySize + s.To - s.From
	for _, item := range items {
		size += item.Size()
	}
	part := newListChunk(h, size, s.Count+len(items), 0, side)
	filled := part.pack()[:listpack.First]
	if side == ListHead {
		filled = append(filled, p[s.From:s.To]...)
	}
	for _, item := range items {
		filled = item.AppendEntry(filled)
	}
	if side == ListTail {
		copy(part.pack()[len(filled):], p[s.From:s.To])
	}
	b.link(part, c, side)
	b.cut(h, c, s)
}

// mergeAround joins what it can of the five chunks around one that was split:
// first the outer pairs, and then the middle with each side.
func (b *listBody) mergeAround(h *alloc.Heap, c *listChunk) {
	defer ignoreNoMemory()
	b.merge(h, c.next(ListHead), ListHead)
	b.merge(h, c.next(ListTail), ListTail)
	b.merge(h, c, ListHead)
	b.merge(h, c, ListTail)
}

// merge is absorb if both chunks exist and fit in one.
func (b *listBody) merge(h *alloc.Heap, c *listChunk, side ListEnd) {
	if c == nil || c.next(side) == nil {
		return
	}
	other := c.next(side)
	if b.limit.allows(c.size+other.size-listpack.EmptySize, c.count+other.count) && !b.limit.reserves(c) && !b.limit.reserves(other) {
		b.absorb(h, c, side)
	}
}

// absorb moves the entries of the neighbour on one side into c.
func (b *listBody) absorb(h *alloc.Heap, c *listChunk, side ListEnd) {
	other := c.next(side)
	entries := other.pack()[listpack.First : other.size-1]
	copy(b.replace(h, c, edge(c.pack(), side), len(entries), other.count), entries)
	b.free(h, other)
}

// set replaces the entry at an offset. As in Redis, the chunk may outgrow the
// list's limit, and is split only at the bound of every pack, or for an item
// that is to be alone.
func (b *listBody) set(h *alloc.Heap, c *listChunk, at int, item Item, alone bool) {
	s := c.pack().Span(at, 1)
	if !alone && c.size+item.Size() <= maxPack {
		b.put(h, c, s, item)
		b.tighten(h, c)
		return
	}
	if s.To < c.size-1 {
		b.split(h, c, s.To, ListTail)
	}
	b.startChunk(h, c, ListTail, item)
	b.cut(h, c, s)
}

// drop removes n elements from an end.
func (b *listBody) drop(h *alloc.Heap, end ListEnd, n int) {
	for n > 0 {
		c := b.end(end)
		if n < c.count {
			b.cut(h, c, outermost(c.pack(), end, n))
			return
		}
		n -= c.count
		b.free(h, c)
	}
}

// rotate moves the element at one end, of which text is a copy, to an end. The
// chunks come out as from a pop and a push, but it adds before it removes, so
// that a lack of memory loses nothing.
func (b *listBody) rotate(h *alloc.Heap, from, to ListEnd, text []byte) {
	c := b.end(from)
	s := outermost(c.pack(), from, 1)
	fits := b.limit.takes(c.size-(s.To-s.From), c.count-1, text)
	switch {
	case b.count == 1:
	case from != to:
		if c == b.end(to) && fits {
			b.put(h, c, edge(c.pack(), to), listpack.Of(text))
		} else {
			b.push(h, to, text)
		}
		b.drop(h, from, 1)
	case c.count == 1:
		if b.hasRoom(c.next(from.other()), text) {
			b.absorb(h, c.next(from.other()), from)
		}
	case !fits:
		b.startChunk(h, c, to, listpack.Of(text))
		b.cut(h, c, s)
	}
}
