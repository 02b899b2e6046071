package keyspace

import (
	"errors"
	"fmt"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// listBody is a doubly linked chain of chunks, none of them empty.
//
//	ends[ListHead]                               ends[ListTail]
//	    chunk   <->   chunk   <->   chunk   <->   chunk
//	      |             |             |             |
//	| slack, pack |  | pack |      | pack |   | pack, slack |
//
// The body owns its chunks, and a chunk its block.
type listBody struct {
	ends  [2]alloc.Ptr[listChunk]
	count int // of elements
	bytes int // in chunks and their blocks
	// limit is the one that held when the list outgrew a single pack, as in Redis.
	limit listLimit
	// compacting is the chunk that Compact goes on from, if any.
	compacting alloc.Ptr[listChunk]
}

func (b *listBody) end(e ListEnd) *listChunk { return listChunkAt(b.ends[e]) }

// pointerTo returns the link that leads from c towards an end. Nil stands for
// the body, which closes the chain into a ring.
func (b *listBody) pointerTo(c *listChunk, towards ListEnd) *alloc.Ptr[listChunk] {
	if c == nil {
		return &b.ends[towards.other()]
	}
	return &c.links[towards]
}

// link puts c on one side of a chunk, which is nil if there is none yet.
func (b *listBody) link(c, beside *listChunk, side ListEnd) {
	at := alloc.Ptr[listChunk](alloc.RefOf(c))
	c.links[side] = *b.pointerTo(beside, side)
	c.links[side.other()] = alloc.Ptr[listChunk](alloc.RefOf(beside))
	*b.pointerTo(beside, side) = at
	*b.pointerTo(c.next(side), side.other()) = at
	b.count += c.count
	b.bytes += c.footprint()
}

// free takes a chunk and its elements out of the list.
func (b *listBody) free(h *alloc.Heap, c *listChunk) {
	if alloc.Ref(b.compacting) == alloc.RefOf(c) {
		b.compacting = c.links[ListTail]
	}
	*b.pointerTo(c.next(ListHead), ListTail) = c.links[ListTail]
	*b.pointerTo(c.next(ListTail), ListHead) = c.links[ListHead]
	b.count -= c.count
	b.bytes -= c.footprint()
	h.Free(c.block)
	h.Free(alloc.RefOf(c))
}

// seek returns the chunk that holds element i, and the element's index in it.
func (b *listBody) seek(i int) (*listChunk, int) {
	if i < b.count/2 {
		c := b.end(ListHead)
		for ; i >= c.count; c = c.next(ListTail) {
			i -= c.count
		}
		return c, i
	}
	c := b.end(ListTail)
	for i -= b.count - c.count; i < 0; i += c.count {
		c = c.next(ListHead)
	}
	return c, i
}

// appendPack adds a copy of a pack as the last chunk.
func (b *listBody) appendPack(h *alloc.Heap, p listpack.Pack) {
	c := newListChunk(h, len(p), p.Len(), 0, ListTail)
	copy(c.pack(), p)
	b.link(c, b.end(ListTail), ListTail)
}

func (b *listBody) Size() int { return alloc.Size(alloc.RefOf(b)) + b.bytes }

func (b *listBody) Clone(h *alloc.Heap) alloc.Ref {
	at, complete := alloc.New[listBody](h), false
	clone := at.Get()
	defer func() {
		for !complete {
			complete = clone.Release(h)
		}
	}()
	clone.limit = b.limit
	for c := b.end(ListHead); c != nil; c = c.next(ListTail) {
		clone.appendPack(h, c.pack())
	}
	complete = true
	return alloc.Ref(at)
}

func (b *listBody) Release(h *alloc.Heap) bool {
	const slice = 128
	for range slice {
		c := b.end(ListHead)
		if c == nil {
			h.Free(alloc.RefOf(b))
			return true
		}
		b.free(h, c)
	}
	return false
}

func (b *listBody) Check() error {
	var last *listChunk
	count, bytes, placed := 0, 0, b.compacting == 0
	for c := b.end(ListHead); c != nil; last, c = c, c.next(ListTail) {
		if c.next(ListHead) != last {
			return errors.New("a list's chunks disagree about their order")
		}
		if err := c.check(); err != nil {
			return fmt.Errorf("the chunk at element %d: %w", count, err)
		}
		count += c.count
		bytes += c.footprint()
		placed = placed || alloc.Ref(b.compacting) == alloc.RefOf(c)
	}
	if !placed {
		return errors.New("a list is being compacted from a chunk that it does not have")
	}
	if last == nil || last != b.end(ListTail) {
		return errors.New("a list has no tail, or the wrong one")
	}
	if count != b.count || bytes != b.bytes {
		return fmt.Errorf("a list of %d elements in %d bytes counts %d in %d", count, bytes, b.count, b.bytes)
	}
	return nil
}
