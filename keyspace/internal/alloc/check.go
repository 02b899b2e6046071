package alloc

import "fmt"

// Check verifies the heap's invariants and counts against its pages.
func (h *Heap) Check() error {
	listed := map[Ptr[page]]*pageList{}
	note := func(l *pageList) {
		for at := l.head; at != 0; at = at.Get().next {
			listed[at] = l
		}
	}
	for i := range h.classes {
		note(&h.classes[i].roomy)
		note(&h.plan.picked[i])
	}
	for i := range h.tiers {
		note(&h.tiers[i].idle)
		note(&h.tiers[i].clean)
	}

	var sum Stats
	var spare [classCount]int
	for at := range h.chunks {
		c := at.Get()
		sum.Mapped += c.length
		sum.Resident += h.headerBytes(c)
		for i := range c.count {
			p := &c.pages[i]
			if listed[pageAt(at, i)] != h.listFor(p) {
				return fmt.Errorf("page %#x is on the wrong list", p.base)
			}
			// madvise refuses a start inside a system page, and rounds an end up.
			if (int(p.base)|p.resident|c.length)%h.systemPage != 0 {
				return fmt.Errorf("page %#x is not made of whole system pages", p.base)
			}
			if err := p.checkFreeList(); err != nil {
				return err
			}
			sum.Used += int(p.live) * p.blockSize
			sum.Blocks += int(p.live)
			sum.Resident += p.resident
			if p.draining {
				sum.Draining += p.resident
			} else if p.hasRoom() {
				spare[p.class] += int(p.capacity - p.live)
			}
			if p.live == 0 {
				sum.Idle += p.resident
			}
		}
	}
	for class, n := range spare {
		if counted := h.classes[class].spare; counted != n {
			return fmt.Errorf("class %d has %d spare blocks and counts %d", class, n, counted)
		}
	}
	if sum != h.stats {
		return fmt.Errorf("the pages add up to %+v, the counts say %+v", sum, h.stats)
	}
	return nil
}

func (h *Heap) listFor(p *page) *pageList {
	switch {
	case p.resident == 0:
		return &h.tiers[p.tier].clean
	case p.live == 0:
		return &h.tiers[p.tier].idle
	case p.draining:
		return &h.plan.picked[p.class]
	case p.hasRoom():
		return &h.classes[p.class].roomy
	}
	return nil
}

func (p *page) checkFreeList() error {
	if p.live == 0 {
		return nil
	}
	blocks := p.live
	for r := p.free; r != 0; r = *Ptr[Ref](r).Get() {
		offset := int(r - p.base)
		if blocks++; blocks > p.capacity || offset < 0 || offset >= p.resident || offset%p.blockSize != 0 {
			return fmt.Errorf("page %#x has a damaged free list", p.base)
		}
	}
	return nil
}
