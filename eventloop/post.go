package eventloop

import (
	"sync"
	"sync/atomic"
)

// Post has fn run on the loop, after everything posted before it. It may be
// called from any goroutine, never waits for the loop, and does nothing once
// the loop is closed.
func (l *Loop) Post(fn func()) { l.posts.add(l.driver, fn) }

func (q *postQueue) add(d driver, fn func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return
	}
	q.queued = append(q.queued, fn)
	// One wake-up serves the whole batch. It is sent under the lock so that
	// the driver cannot be closed meanwhile.
	if !q.waiting.Swap(true) {
		d.wake()
	}
}

type postQueue struct {
	waiting atomic.Bool // queued is not empty; spares most turns the lock

	mu     sync.Mutex
	queued []func()
	closed bool

	batch []func() // the loop's side of the double buffer
}

// run calls the functions posted so far. Those they post wait for the next turn.
func (q *postQueue) run() {
	if !q.waiting.Load() {
		return
	}
	q.mu.Lock()
	q.batch, q.queued = q.queued, q.batch
	q.waiting.Store(false)
	q.mu.Unlock()
	for _, fn := range q.batch {
		fn()
	}
	q.batch = emptied(q.batch)
}

func (q *postQueue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed, q.queued = true, nil
}
