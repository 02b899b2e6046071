package eventloop

import (
	"sync"
	"sync/atomic"
)

// The inbox counts as full at either size, which bounds the work of a turn.
const (
	inboxBytes  = 256 << 10
	inboxEvents = 256
)

type eventKind uint8

const (
	eventOpened   eventKind = iota // evio accepted conn
	eventData                      // evio read size bytes
	eventReadable                  // conn is the loop's to read, and may be ready
	eventWritable                  // conn has room for output
)

type event struct {
	kind eventKind
	size int
	conn *Conn
}

// batch is a run of events, with their bytes laid end to end.
type batch struct {
	events []event
	data   []byte
}

// inbox carries events from the evio driver's goroutines to the loop. The two
// sides trade a pair of batches, so that steady traffic allocates nothing.
type inbox struct {
	ready chan struct{} // holds a token when the loop should look

	mu      sync.Mutex
	room    sync.Cond
	filling batch
	closed  bool
}

func newInbox() *inbox {
	in := &inbox{ready: make(chan struct{}, 1)}
	in.room.L = &in.mu
	return in
}

// put queues ev with a copy of data. It reports false if the loop is gone.
func (in *inbox) put(ev event, data []byte) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.closed {
		return false
	}
	ev.size = len(data)
	in.filling.events = append(in.filling.events, ev)
	in.filling.data = append(in.filling.data, data...)
	if len(in.filling.events) == 1 {
		in.signal()
	}
	return true
}

func (in *inbox) signal() {
	select {
	case in.ready <- struct{}{}:
	default:
	}
}

// awaitRoom blocks while the inbox is full, unless cancel(cancelled) is called.
func (in *inbox) awaitRoom(cancelled *atomic.Bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for !cancelled.Load() && (len(in.filling.data) >= inboxBytes || len(in.filling.events) >= inboxEvents) {
		in.room.Wait()
	}
}

func (in *inbox) cancel(cancelled *atomic.Bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	cancelled.Store(true)
	in.room.Broadcast()
}

// swap trades the empty batch b for everything queued.
func (in *inbox) swap(b *batch) {
	in.mu.Lock()
	defer in.mu.Unlock()
	*b, in.filling = in.filling, *b
	in.room.Broadcast()
}

// close refuses further events and returns those never taken.
func (in *inbox) close() []event {
	in.mu.Lock()
	defer in.mu.Unlock()
	left := in.filling.events
	in.closed, in.filling = true, batch{}
	return left
}
