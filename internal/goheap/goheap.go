// Package goheap keeps the Go heap small in a process that exists for one
// server: it bounds garbage, and gives free memory back after a spike.
//
// What it sets is common to the process, so a process has at most one Governor.
// Its methods belong to one goroutine and do not block.
package goheap

import (
	"runtime/debug"
	"sync"
	"time"
)

// Governor steers the collector. Create one with New and end it with Close.
type Governor struct {
	spikes spikes

	mu       sync.Mutex // guards the rest, which also changes after each collection
	budget   int64
	original int64 // the limit that the process had, as from GOMEMLIMIT
	watching bool  // for the next collection
}

// New returns a Governor that does nothing until Beat.
func New() *Governor { return &Governor{original: debug.SetMemoryLimit(-1)} }

// Load is what the server knows about its memory.
type Load struct {
	Budget int64 // maxmemory, or zero
	Held   int64 // buffers on the Go heap that are known to be live
	Busy   bool  // work is under way whose buffers are not in Held
}

// Beat does whatever the heap needs now. Call it once a second or more.
func (g *Governor) Beat(load Load) {
	h := readHeap()
	g.setBudget(load.Budget, h)
	if !load.Busy && g.spikes.isOver(h.retained-load.Held, time.Now()) {
		g.spikes.release(load.Held)
	}
}

// Release has a coming Beat give free memory back, however little there is.
func (g *Governor) Release() { g.spikes.asked = true }

// Close gives the process its own limit back.
func (g *Governor) Close() { g.setBudget(0, heap{}) }
