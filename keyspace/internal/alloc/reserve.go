package alloc

// reserveSize covers one more chunk, with the room to align it, and leaves the
// Go runtime, which cannot survive a refusal, room to grow.
const reserveSize = 4 * chunkSize

// mapping returns a new mapping, or zero.
//
// The heap keeps a reserve of untouched address space. When the system refuses
// a chunk, the reserve pays for one more, so that the change under way can
// complete, and the heap is starved until the reserve can be had again.
func (h *Heap) mapping(length int) Ref {
	if h.Starved() {
		return 0
	}
	base := mapAligned(length)
	// With its header, a chunk of one page can be a little over chunkSize.
	if base == 0 && length < 2*chunkSize && h.reserve != 0 {
		unmap(h.reserve, reserveSize)
		h.reserve, h.starved = 0, true
		return mapAligned(length)
	}
	if base != 0 && h.reserve == 0 {
		h.reserve = mapAnywhere(reserveSize)
	}
	return base
}

// Starved reports whether the system is refusing memory. The pages that are
// already mapped can still be used.
func (h *Heap) Starved() bool {
	if h.starved {
		h.reserve = mapAnywhere(reserveSize)
		h.starved = h.reserve == 0
	}
	return h.starved
}

// WasStarved is Starved without asking the system again.
func (h *Heap) WasStarved() bool { return h.starved }
