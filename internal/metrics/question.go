package metrics

import (
	"context"
	"sync"
)

// question gets a value from the loop. All who wait at one time share one answer,
// so the loop's work in a turn, and what queues up while it is held, are bounded.
type question[T any] struct {
	post    func(func())
	consult func() T

	mu      sync.Mutex
	pending *answer[T] // nil unless somebody has asked
	posted  bool
}

type answer[T any] struct {
	given chan struct{}
	value T
}

// ask returns a value that was taken after the call began, unless ctx ends first.
func (q *question[T]) ask(ctx context.Context) (value T, ok bool) {
	q.mu.Lock()
	if q.pending == nil {
		q.pending = &answer[T]{given: make(chan struct{})}
	}
	a, wake := q.pending, !q.posted
	q.posted = true
	q.mu.Unlock()
	if wake {
		q.post(q.woken)
	}
	select {
	case <-a.given:
		return a.value, true
	case <-ctx.Done():
		return value, false
	}
}

func (q *question[T]) woken() {
	q.mu.Lock()
	q.posted = false
	q.mu.Unlock()
	q.answer()
}

// answer is for the loop.
func (q *question[T]) answer() {
	q.mu.Lock()
	a := q.pending
	q.pending = nil
	q.mu.Unlock()
	if a != nil {
		a.value = q.consult()
		close(a.given)
	}
}
