package alloc

import (
	"maps"
	"slices"
)

// Compaction is shared with the owners of blocks, who alone know what points at
// them. The heap picks sparse pages to drain, and allocates from them no more.
// The owners then pass every block through Move, and the pages fall empty.

// plan is the progress of picking the pages to drain.
type plan struct {
	chunks []Ptr[chunk]
	step   int               // through chunks, once for each sweep
	quota  [classCount]int   // pages still to pick
	mean   [classCount]int32 // live blocks in a page with room
	picked [classCount]pageList
}

// The first sweep takes the pages that cost the least to empty: up to half as
// full as the mean. The second goes up to the mean, and the third takes any.
const sweeps = 3

// StartDraining begins to pick pages. Call PickPages until it returns false.
func (h *Heap) StartDraining() {
	p := &h.plan
	p.chunks, p.step = slices.Collect(maps.Keys(h.chunks)), 0
	for class := range h.classes {
		c, capacity := &h.classes[class], classCapacity(class)
		if p.quota[class] = c.spare / capacity; p.quota[class] > 0 {
			p.mean[class] = int32(capacity - c.spare/c.pages)
		}
	}
}

// PickPages looks at the pages of one chunk, and reports whether there are more.
func (h *Heap) PickPages() (more bool) {
	p := &h.plan
	if p.step >= sweeps*len(p.chunks) {
		p.chunks = nil
		return false
	}
	at, sweep := p.chunks[p.step%len(p.chunks)], int32(p.step/len(p.chunks))
	p.step++
	if _, mapped := h.chunks[at]; !mapped {
		return true
	}
	for i := range at.Get().count {
		page := pageAt(at, i).Get()
		if page.hasRoom() && p.quota[page.class] > 0 && (sweep == sweeps-1 || 2*page.live <= p.mean[page.class]*(sweep+1)) {
			p.quota[page.class]--
			h.unlist(pageAt(at, i))
			p.picked[page.class].push(pageAt(at, i))
			page.draining = true
			h.stats.Draining += page.resident
		}
	}
	return true
}

// StopDraining puts the pages that could not be emptied back to use.
func (h *Heap) StopDraining() {
	h.plan.chunks = nil
	for class := range h.plan.picked {
		for picked := &h.plan.picked[class]; picked.head != 0; {
			at := picked.head
			h.unpick(at)
			h.list(at)
		}
	}
}

func (h *Heap) unpick(at Ptr[page]) {
	p := at.Get()
	h.plan.picked[p.class].remove(at)
	p.draining = false
	h.stats.Draining -= p.resident
}

// Draining reports whether a block ought to move. It does not read the block.
func Draining(r Ref) bool { return pageOf(r).Get().draining }

// Move takes a block out of a draining page, and returns where it now is. It cannot fail.
func (h *Heap) Move(r Ref) Ref {
	if !Draining(r) {
		return r
	}
	size := Size(r)
	moved := h.TryAlloc(size)
	if moved == 0 {
		return r
	}
	copy(moved.Bytes(size), r.Bytes(size))
	h.Free(r)
	h.moves++
	return moved
}

// Moves returns the number of blocks that have ever been moved.
func (h *Heap) Moves() int64 { return h.moves }

// Reclaimable returns the bytes of the pages that draining would empty.
func (h *Heap) Reclaimable() (bytes int) {
	for class := range h.classes {
		if spare := h.classes[class].spare; spare > 0 {
			bytes += spare / classCapacity(class) << classTier(class)
		}
	}
	return bytes
}
