package eventloop

import (
	"container/heap"
	"math"
	"time"
)

const unarmed = -1

// Timer calls a function on the loop, once for each time it is armed.
type Timer struct {
	loop    *Loop
	fn      func()
	when    time.Duration // on the loop's clock
	armedIn uint64        // the turn of the last Reset
	index   int           // in the heap, or unarmed
}

// NewTimer returns an unarmed timer that calls fn.
func (l *Loop) NewTimer(fn func()) *Timer {
	return &Timer{loop: l, fn: fn, index: unarmed}
}

// Reset arms t to fire after d, replacing any earlier deadline. It never fires
// early, nor in the turn that armed it: Reset(0) fires in the next turn, after
// a poll that does not sleep, which lets sliced work alternate with clients.
func (t *Timer) Reset(d time.Duration) {
	l := t.loop
	now := l.now()
	t.when = now + min(max(d, 0), math.MaxInt64-now)
	t.armedIn = l.turn
	if t.armed() {
		heap.Fix(&l.timers, t.index)
	} else {
		heap.Push(&l.timers, t)
	}
}

// Stop disarms t.
func (t *Timer) Stop() {
	if t.armed() {
		heap.Remove(&t.loop.timers, t.index)
	}
}

func (t *Timer) armed() bool { return t.index != unarmed }

func (l *Loop) fireTimers() {
	if len(l.timers) == 0 {
		return
	}
	now := l.now()
	for len(l.timers) > 0 {
		t := l.timers[0]
		if t.when > now || t.armedIn == l.turn {
			return
		}
		t.Stop()
		t.fn()
	}
}

// timerHeap is a heap.Interface over the armed timers, earliest first.
type timerHeap []*Timer

func (h *timerHeap) Len() int           { return len(*h) }
func (h *timerHeap) Less(i, j int) bool { return (*h)[i].when < (*h)[j].when }

func (h *timerHeap) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	s[i].index, s[j].index = i, j
}

func (h *timerHeap) Push(x any) {
	t, _ := x.(*Timer)
	t.index = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	s, last := *h, len(*h)-1
	t := s[last]
	s[last], t.index = nil, unarmed
	*h = s[:last]
	return t
}
