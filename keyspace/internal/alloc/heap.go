package alloc

import (
	"errors"
	"math/bits"
	"os"
)

// ErrNoMemory is the value that allocation panics with when the system refuses
// to map more. The heap stays whole, so the caller may recover and go on.
var ErrNoMemory = errors.New("the system refused memory")

// Heap is an allocator. Create one with NewHeap.
type Heap struct {
	classes [classCount]classPages
	tiers   [maxTier + 1]tier
	chunks  map[Ptr[chunk]]struct{}
	stats   Stats

	plan  plan
	moves int64

	reserve Ref
	starved bool

	systemPage int
	filling    bool
}

// classPages are the pages of a size class that have a block to give.
type classPages struct {
	roomy pageList
	pages int
	spare int // blocks
}

// Stats counts a heap's bytes.
type Stats struct {
	Used     int // in live blocks, rounded up to their size classes
	Resident int // touched and not yet given back to the system
	Idle     int // the part of Resident in empty pages, which Trim gives back
	Draining int // the part of Resident in pages that are being emptied
	Mapped   int // address space
	Blocks   int // live ones
}

// NewHeap returns an empty heap. It maps nothing until it is used.
func NewHeap() *Heap {
	return &Heap{chunks: map[Ptr[chunk]]struct{}{}, systemPage: os.Getpagesize()}
}

// Stats returns the heap's current counts.
func (h *Heap) Stats() Stats { return h.stats }

// Exceeds reports whether the live blocks, or the pages that are not idle, take more bytes than these.
func (h *Heap) Exceeds(used, pages int64) bool {
	return int64(h.stats.Used) > used || int64(h.stats.Resident-h.stats.Idle) > pages
}

// SetFilling says whether the heap is growing as fast as it can, with nobody
// waiting for any one allocation. It then gets its memory in larger steps.
func (h *Heap) SetFilling(filling bool) { h.filling = filling }

// Alloc returns a block of at least n > 0 bytes, with arbitrary contents.
func (h *Heap) Alloc(n int) Ref {
	r := h.TryAlloc(n)
	if r == 0 {
		panic(ErrNoMemory)
	}
	return r
}

// allocZero is Alloc with the first n bytes cleared.
func (h *Heap) allocZero(n int) Ref {
	r := h.Alloc(n)
	clear(r.Bytes(n))
	return r
}

// TryAllocToFill is TryAlloc for a block that is about to be written all over.
func (h *Heap) TryAllocToFill(n int) Ref {
	r := h.TryAlloc(n)
	if r != 0 && n > maxClassSize {
		populate(r, h.roundUp(n))
	}
	return r
}

// TryAlloc is Alloc for work that can be put off: it returns zero on failure.
func (h *Heap) TryAlloc(n int) Ref {
	if n > maxClassSize {
		return h.allocLarge(n)
	}
	class := classOf(n)
	c := &h.classes[class]
	at := c.roomy.head
	if at == 0 {
		if at = h.takePage(classTier(class), classSize(class), class); at == 0 {
			return 0
		}
		h.list(at)
	}
	p := at.Get()
	r := p.free
	if r != 0 {
		p.free = *Ptr[Ref](r).Get()
	} else {
		// With no freed block to reuse, the live ones fill the front of the page.
		r = p.base + Ref(int(p.live)*p.blockSize)
		h.touch(p, int(r-p.base)+p.blockSize)
	}
	p.live++
	if c.spare--; p.live == p.capacity {
		h.unlist(at)
	}
	h.stats.Used += p.blockSize
	h.stats.Blocks++
	return r
}

// allocLarge gives a block a page of its own. The rest of the page is address
// space only, which lets the block grow in place.
func (h *Heap) allocLarge(n int) Ref {
	tier := bits.Len(uint(n - 1))
	if tier > maxTier {
		return 0
	}
	at := h.takePage(tier, h.roundUp(n), noClass)
	if at == 0 {
		return 0
	}
	p := at.Get()
	p.live = 1
	h.fit(p)
	h.stats.Used += p.blockSize
	h.stats.Blocks++
	return p.base
}

// Free takes a block back.
func (h *Heap) Free(r Ref) {
	at := pageOf(r)
	p := at.Get()
	h.stats.Used -= p.blockSize
	h.stats.Blocks--
	if p.class == noClass {
		h.retirePage(at)
		return
	}
	if p.live == p.capacity {
		h.list(at)
	}
	if p.live--; !p.draining {
		h.classes[p.class].spare++
	}
	if p.live == 0 {
		if p.draining {
			h.unpick(at)
		} else {
			h.unlist(at)
		}
		h.retirePage(at)
		return
	}
	*Ptr[Ref](r).Get() = p.free
	p.free = r
}

// Resize makes r a block of n bytes if that needs no move and wastes no room,
// and reports whether it did.
func (h *Heap) Resize(r Ref, n int) bool {
	p := pageOf(r).Get()
	if n <= maxClassSize {
		return int(p.class) == classOf(n)
	}
	if p.class != noClass || int(p.tier) != bits.Len(uint(n-1)) {
		return false
	}
	h.stats.Used += h.roundUp(n) - p.blockSize
	p.blockSize = h.roundUp(n)
	h.fit(p)
	return true
}

// fit makes about as much of a page resident as its one large block needs.
func (h *Heap) fit(p *page) {
	if excess := p.resident - p.blockSize; excess > p.blockSize/16 {
		h.cutTail(p, excess)
	}
	h.touch(p, p.blockSize)
}

// Realloc returns a block of n bytes that starts with the contents of r, and
// frees r if that is another block. If it panics, r is unchanged.
func (h *Heap) Realloc(r Ref, n int) Ref {
	if h.Resize(r, n) {
		return r
	}
	moved := h.Alloc(n)
	copy(moved.Bytes(n), r.Bytes(Size(r)))
	h.Free(r)
	return moved
}

// Size returns the number of bytes that block r occupies.
func Size(r Ref) int { return pageOf(r).Get().blockSize }

// Close unmaps everything, live blocks too, and leaves the heap empty.
func (h *Heap) Close() {
	for c := range h.chunks {
		unmap(Ref(c), c.Get().length)
	}
	if h.reserve != 0 {
		unmap(h.reserve, reserveSize)
	}
	*h = *NewHeap()
}

func (h *Heap) roundUp(n int) int { return (n + h.systemPage - 1) &^ (h.systemPage - 1) }
