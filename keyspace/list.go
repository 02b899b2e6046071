package keyspace

import (
	"iter"

	"gyre/internal/listpack"
)

// List is the view of an entry that is missing or holds a list.
type List struct{ Entry }

// ListEnd is an end of a list, or the direction towards it.
type ListEnd uint8

// The ends, which commands call left and right.
const (
	ListHead ListEnd = iota
	ListTail
)

func (e ListEnd) other() ListEnd { return e ^ 1 }

// Len returns the number of elements.
func (l *List) Len() int {
	if b := l.body(); b != nil {
		return b.count
	}
	if l.record == 0 {
		return 0
	}
	return l.pack().Len()
}

// At returns element i, which must exist.
func (l *List) At(i int) Item {
	_, p, at := l.seek(i)
	return p.Get(at)
}

// Peek returns the element at an end of a list that exists.
func (l *List) Peek(end ListEnd) Item {
	_, p := l.packAt(end)
	if end == ListHead {
		return p.Get(listpack.First)
	}
	return p.Get(p.Prev(p.End()))
}

// All yields the elements from head to tail.
func (l *List) All() iter.Seq[Item] { return l.Walk(ListHead, 0, l.Len()) }

// Walk yields n elements from an end inwards, after skipping some. The list
// must have that many.
func (l *List) Walk(from ListEnd, skip, n int) iter.Seq[Item] {
	return func(yield func(Item) bool) { l.walk(from, skip, n, yield) }
}

func (l *List) walk(from ListEnd, skip, n int, yield func(Item) bool) {
	switch {
	case n == 0:
	case from == ListHead:
		l.forwards(skip, n, yield)
	default:
		l.backwards(l.Len()-1-skip, n, yield)
	}
}

func (l *List) forwards(first, n int, yield func(Item) bool) {
	for c, p, at := l.seek(first); n > 0; n-- {
		if at == p.End() {
			c = c.next(ListTail)
			p, at = c.pack(), listpack.First
		}
		var item Item
		if item, at = p.Read(at); !yield(item) {
			return
		}
	}
}

func (l *List) backwards(first, n int, yield func(Item) bool) {
	for c, p, at := l.seek(first); yield(p.Get(at)) && n > 1; n-- {
		if at == listpack.First {
			c = c.next(ListHead)
			p = c.pack()
			at = p.End()
		}
		at = p.Prev(at)
	}
}

// Packs yields the list as the listpacks that an RDB file holds, none empty.
func (l *List) Packs() iter.Seq[listpack.Pack] {
	return func(yield func(listpack.Pack) bool) {
		for _, p := range l.packsFrom(ListHead) {
			if !yield(p) {
				return
			}
		}
	}
}

// packsFrom yields the packs from an end inwards, each with its chunk, which
// is nil for a pack in the record. The caller may free the chunk it was given.
func (l *List) packsFrom(end ListEnd) iter.Seq2[*listChunk, listpack.Pack] {
	return func(yield func(*listChunk, listpack.Pack) bool) {
		if l.record == 0 {
			return
		}
		for c, p := l.packAt(end); ; p = c.pack() {
			var next *listChunk
			if c != nil {
				next = c.next(end.other())
			}
			if !yield(c, p) || next == nil {
				return
			}
			c = next
		}
	}
}

// packAt returns the chunk, or nil, and the pack at an end of a list that exists.
func (l *List) packAt(end ListEnd) (*listChunk, listpack.Pack) {
	if b := l.body(); b != nil {
		return b.end(end), b.end(end).pack()
	}
	return nil, l.pack()
}

// seek returns the chunk, or nil, the pack and the offset of element i.
func (l *List) seek(i int) (c *listChunk, p listpack.Pack, at int) {
	if b := l.body(); b != nil {
		c, i = b.seek(i)
		p = c.pack()
	} else {
		p = l.pack()
	}
	return c, p, p.Seek(i)
}
