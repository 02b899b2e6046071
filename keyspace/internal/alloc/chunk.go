package alloc

import "unsafe"

const (
	chunkSize = 32 << 20

	// headerSize keeps pages aligned on systems with 64 KiB pages.
	headerSize = 64 << 10
)

// chunk is the header of a mapping. A page larger than chunkSize gets a longer
// mapping to itself; its one block still starts within the first chunkSize.
type chunk struct {
	tier   int
	length int
	count  int // pages
	busy   int // pages that are not clean
	_      [32]byte
	pages  [chunkSize >> minTier]page
}

func chunkOf(r Ref) Ptr[chunk] { return Ptr[chunk](r &^ (chunkSize - 1)) }

func pageOf(r Ref) Ptr[page] {
	c := chunkOf(r)
	return pageAt(c, int(r-Ref(c)-headerSize)>>(c.Get().tier&63))
}

func pageAt(c Ptr[chunk], i int) Ptr[page] {
	return Ptr[page](uintptr(c) + descriptorsEnd(i))
}

func descriptorsEnd(count int) uintptr {
	return unsafe.Offsetof(chunk{}.pages) + uintptr(count)*unsafe.Sizeof(page{})
}

// mapChunk adds a chunk's worth of clean pages to a tier.
func (h *Heap) mapChunk(tier int) bool {
	count := max(1, (chunkSize-headerSize)>>tier)
	length := headerSize + count<<tier
	base := h.mapping(length)
	if base == 0 {
		return false
	}
	at := Ptr[chunk](base)
	c := at.Get()
	c.tier, c.length, c.count = tier, length, count
	for i := count - 1; i >= 0; i-- {
		c.pages[i].base, c.pages[i].tier = base+Ref(headerSize+i<<tier), uint8(tier)
		h.tiers[tier].clean.push(pageAt(at, i))
	}
	h.chunks[at] = struct{}{}
	h.stats.Mapped += length
	h.stats.Resident += h.headerBytes(c)
	return true
}

// leaveChunk notes that a page became clean, and unmaps the chunk if all are.
func (h *Heap) leaveChunk(at Ptr[chunk]) {
	c := at.Get()
	if c.busy--; c.busy > 0 {
		return
	}
	for i := range c.count {
		h.tiers[c.tier].clean.remove(pageAt(at, i))
	}
	delete(h.chunks, at)
	h.stats.Mapped -= c.length
	h.stats.Resident -= h.headerBytes(c)
	unmap(Ref(at), c.length)
}

func (h *Heap) headerBytes(c *chunk) int { return h.roundUp(int(descriptorsEnd(c.count))) }
