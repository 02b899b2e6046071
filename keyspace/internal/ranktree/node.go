package ranktree

import (
	"bytes"
	"encoding/binary"
	"math"

	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

const (
	headerSize = 8
	itemSize   = 8 + alloc.RefBits/8
	linkSize   = 32

	leafSize   = 512
	branchSize = 1024
)

// Item is a member with its score, which is not NaN.
type Item struct {
	Score  float64
	Record table.Record
}

func (it Item) before(other Item) bool {
	if it.Score != other.Score {
		return it.Score < other.Score
	}
	return it.Record != other.Record && bytes.Compare(it.Record.Key(), other.Record.Key()) < 0
}

// storedItem is an Item without padding.
type storedItem [itemSize]byte

func (s *storedItem) score() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(s[:])) }

func (s *storedItem) record() table.Record {
	return table.Record(binary.LittleEndian.Uint64(s[itemSize-8:]) >> (64 - alloc.RefBits))
}

func (s *storedItem) get() Item { return Item{s.score(), s.record()} }

func (s *storedItem) set(it Item) {
	// The two words overlap, so the order matters.
	binary.LittleEndian.PutUint64(s[itemSize-8:], uint64(it.Record)<<(64-alloc.RefBits))
	binary.LittleEndian.PutUint64(s[:], math.Float64bits(it.Score))
}

type link struct {
	first storedItem
	child node
	count int
}

// node is a leaf or a branch: a header and an array of slots. Both kinds of slot
// start with an item, so one piece of code searches and moves them.
type node alloc.Ref

type header struct {
	used, capacity, slotSize uint16
	height                   uint16 // zero for a leaf
}

func newNode(h *alloc.Heap, height int) node {
	size, slotSize := leafSize, itemSize
	if height > 0 {
		size, slotSize = branchSize, linkSize
	}
	n := node(h.Alloc(size))
	*n.header() = header{capacity: uint16((size - headerSize) / slotSize), slotSize: uint16(slotSize), height: uint16(height)}
	return n
}

func (n node) header() *header { return alloc.Ptr[header](n).Get() }
func (n node) len() int        { return int(n.header().used) }
func (n node) capacity() int   { return int(n.header().capacity) }
func (n node) height() int     { return int(n.header().height) }
func (n node) room() int       { return n.capacity() - n.len() }
func (n node) isLeaf() bool    { return n.header().height == 0 }
func (n node) isSparse() bool  { return n.len()*3 < n.capacity() }
func (n node) size() int       { return alloc.Size(alloc.Ref(n)) }

func (n node) slot(i int) alloc.Ref {
	return alloc.Ref(n) + alloc.Ref(headerSize+i*int(n.header().slotSize))
}

// item returns the item in slot i of a leaf, or the first below it in a branch.
func (n node) item(i int) *storedItem { return alloc.Ptr[storedItem](n.slot(i)).Get() }

func (n node) link(i int) *link { return alloc.Ptr[link](n + node(headerSize+i*linkSize)).Get() }

func (n node) slots(from, to int) []byte {
	return n.slot(from).Bytes((to - from) * int(n.header().slotSize))
}

// open inserts count slots at i, for the caller to fill.
func (n node) open(i, count int) {
	if end := n.len(); i < end {
		copy(n.slots(i+count, end+count), n.slots(i, end))
	}
	n.header().used += uint16(count)
}

// close removes count slots from i on.
func (n node) close(i, count int) {
	if end := n.len(); i+count < end {
		copy(n.slots(i, end-count), n.slots(i+count, end))
	}
	n.header().used -= uint16(count)
}

// countBefore returns the number of items in and below the first i slots.
func (n node) countBefore(i int) int {
	if n.isLeaf() {
		return i
	}
	count := 0
	for j := range i {
		count += n.link(j).count
	}
	return count
}

// linkTo returns the link for a node that is not empty.
func linkTo(child node) link { return link{*child.item(0), child, child.countBefore(child.len())} }

// upTo returns the number of slots whose items are not after it.
func (n node) upTo(it Item) int {
	end := n.len()
	if end == 0 || n.item(end-1).score() < it.Score {
		return end
	}
	// Unlike a bisection, a walk over the scores has one branch to mispredict
	// and lets the processor load the node's lines together.
	low := 0
	for at, step := n.slot(0), alloc.Ref(n.header().slotSize); alloc.Ptr[storedItem](at).Get().score() < it.Score; at += step {
		low++
	}
	switch next := n.item(low).get(); {
	case next == it:
		return low + 1
	case next.Score != it.Score:
		return low
	}
	return n.bisect(low, func(other Item) bool { return !it.before(other) })
}

// bisect returns the first slot from low on whose item is not early.
func (n node) bisect(low int, early func(Item) bool) int {
	for high := n.len(); low < high; {
		if middle := (low + high) >> 1; early(n.item(middle).get()) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
