package alloc

// A tier is the log2 of a page size.
const (
	minTier = 16
	maxTier = 36
)

// idleSlack is how many idle bytes the heap keeps while it grows elsewhere.
const idleSlack = 2 << 20

// A heap that is filling makes a step of a page resident at once. That can waste
// a step for each size class, so it waits until it is large.
const (
	fillingStep = 64 << 10
	fillingFrom = 16 << 20
)

// page describes a page. It lives in its chunk's header.
type page struct {
	base       Ref
	free       Ref // freed blocks, linked through their first word
	next, prev Ptr[page]
	blockSize  int
	resident   int // length of the prefix that has been touched
	live       int32
	capacity   int32
	class      uint8
	tier       uint8
	draining   bool
}

func (p *page) hasRoom() bool {
	return p.class != noClass && 0 < p.live && p.live < p.capacity && !p.draining
}

// tier holds the empty pages of one size.
type tier struct {
	idle  pageList // still resident, so cheap to use again
	clean pageList
}

type pageList struct{ head Ptr[page] }

func (l *pageList) push(at Ptr[page]) {
	p := at.Get()
	p.prev, p.next = 0, l.head
	if l.head != 0 {
		l.head.Get().prev = at
	}
	l.head = at
}

func (l *pageList) remove(at Ptr[page]) {
	p := at.Get()
	if p.prev != 0 {
		p.prev.Get().next = p.next
	} else {
		l.head = p.next
	}
	if p.next != 0 {
		p.next.Get().prev = p.prev
	}
}

// list offers a page's free blocks for allocation, and unlist withdraws them.
func (h *Heap) list(at Ptr[page]) {
	p := at.Get()
	c := &h.classes[p.class]
	c.roomy.push(at)
	c.pages, c.spare = c.pages+1, c.spare+int(p.capacity-p.live)
}

func (h *Heap) unlist(at Ptr[page]) {
	p := at.Get()
	c := &h.classes[p.class]
	c.roomy.remove(at)
	c.pages, c.spare = c.pages-1, c.spare-int(p.capacity-p.live)
}

// takePage returns an empty page set up for blocks of the given size, or zero.
func (h *Heap) takePage(tier, blockSize, class int) Ptr[page] {
	t := &h.tiers[tier]
	at := t.idle.head
	if at != 0 {
		t.idle.remove(at)
		h.stats.Idle -= at.Get().resident
	} else {
		// Idle pages of other sizes pay for the new one, so that a shift in
		// value sizes does not grow the process.
		h.Trim(min(1<<tier, h.stats.Idle-idleSlack))
		if t.clean.head == 0 && !h.mapChunk(tier) {
			return 0
		}
		at = t.clean.head
		t.clean.remove(at)
		chunkOf(Ref(at)).Get().busy++
	}
	p := at.Get()
	p.free, p.blockSize, p.class = 0, blockSize, uint8(class)
	p.capacity = int32((1 << tier) / blockSize)
	return at
}

// touch records that the first n bytes of p are about to be used.
func (h *Heap) touch(p *page, n int) {
	if n > p.resident {
		n = h.roundUp(n)
		if h.filling && h.stats.Used > fillingFrom {
			n = max(n, min(p.resident+fillingStep, h.roundUp(int(p.capacity)*p.blockSize)))
			populate(p.base+Ref(p.resident), n-p.resident)
		}
		h.stats.Resident += n - p.resident
		p.resident = n
	}
}

func (h *Heap) retirePage(at Ptr[page]) {
	p := at.Get()
	p.live = 0
	h.tiers[p.tier].idle.push(at)
	h.stats.Idle += p.resident
}

// Trim gives about n idle bytes back to the system, or all if there are fewer.
// Its cost is proportional to n, however large the freed blocks were.
func (h *Heap) Trim(n int) {
	for tier := maxTier; tier >= minTier && n > 0; tier-- {
		t := &h.tiers[tier]
		for t.idle.head != 0 && n > 0 {
			at := t.idle.head
			p := at.Get()
			cut := min(p.resident, h.roundUp(n))
			h.cutTail(p, cut)
			h.stats.Idle -= cut
			n -= cut
			if p.resident == 0 {
				t.idle.remove(at)
				t.clean.push(at)
				h.leaveChunk(chunkOf(Ref(at)))
			}
		}
	}
}

// cutTail gives the last n resident bytes of p back to the system.
func (h *Heap) cutTail(p *page, n int) {
	p.resident -= n
	h.stats.Resident -= n
	discard(p.base+Ref(p.resident), n)
}
