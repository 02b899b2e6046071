package stream

import (
	"slices"
	"unsafe"

	"gyre/keyspace/internal/alloc"
)

// fanout is the most cells in a page.
const fanout = 64

type cell[V any] struct {
	value V // first, because an empty struct at the end would be padded
	id    ID
}

// page is a block of cells in order. They need not start at the front of the
// block, so that removing the oldest moves none.
type page[V any] alloc.Ref

// branch is a page of pages. A cell's ID parts its child from the one before,
// and so means nothing in the first cell.
type branch = page[alloc.Ref]

type pageHeader struct{ first, end, room, _ uint16 }

const pageHeaderSize = 8

func pageSize[V any](room int) int { return pageHeaderSize + room*int(unsafe.Sizeof(cell[V]{})) }

func newPage[V any](a account, room int) page[V] {
	p := page[V](a.alloc(pageSize[V](room)))
	*p.header() = pageHeader{room: uint16(room)}
	return p
}

func (p page[V]) header() *pageHeader { return alloc.Ptr[pageHeader](p).Get() }

func (p page[V]) len() int { return int(p.header().end - p.header().first) }

func (p page[V]) block() []cell[V] {
	return alloc.Slice[cell[V]](alloc.Ref(p)+pageHeaderSize, int(p.header().room))
}

func (p page[V]) cells() []cell[V] { return p.block()[p.header().first:p.header().end] }

// search returns the number of cells below id, and whether the next one has it.
func search[V any](cells []cell[V], id ID) (int, bool) {
	low, high := 0, len(cells)
	if high == 0 || cells[high-1].id.Less(id) {
		return high, false
	}
	for low < high {
		if mid := (low + high) / 2; cells[mid].id.Less(id) {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low, cells[low].id == id
}

// childFor returns the index of the child where id belongs.
func childFor(children []cell[alloc.Ref], id ID) int {
	i, found := search(children[1:], id)
	if found {
		i++
	}
	return i
}

// insert puts cells, for which the block has room, before cell i.
func (p page[V]) insert(i int, added ...cell[V]) {
	h := p.header()
	if int(h.end)+len(added) > int(h.room) {
		h.first, h.end = 0, uint16(copy(p.block(), p.cells()))
	}
	h.end += uint16(len(added))
	cells := p.cells()
	copy(cells[i+len(added):], cells[i:])
	copy(cells[i:], added)
}

func (p page[V]) remove(i int) {
	if i == 0 {
		p.header().first++
		return
	}
	p.header().end = p.header().first + uint16(len(slices.Delete(p.cells(), i, i+1)))
}

// split divides child i of a branch with room, in order to insert id. IDs
// mostly rise, so growth at the far end leaves the child nearly full.
func split[V any](a account, parent branch, i int, id ID) {
	left, right := page[V](parent.cells()[i].value), newPage[V](a, fanout)
	cells, keep := left.cells(), fanout/2
	if i == parent.len()-1 && cells[fanout-1].id.Less(id) {
		keep = fanout - 1
	}
	right.insert(0, cells[keep:]...)
	left.header().end -= uint16(fanout - keep)
	parent.insert(i+1, cell[alloc.Ref]{alloc.Ref(right), cells[keep].id})
}

// merge moves child i of a branch into the child before it.
func merge[V any](a account, parent branch, i int) {
	left, right := page[V](parent.cells()[i-1].value), page[V](parent.cells()[i].value)
	left.insert(left.len(), right.cells()...)
	a.free(alloc.Ref(right))
	parent.remove(i)
}
