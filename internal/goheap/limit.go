package goheap

import (
	"runtime"
	"runtime/debug"
)

const (
	// Garbage may take a few percent of the budget, or leastGarbage.
	garbagePercent = 2
	leastGarbage   = 4 << 20
)

// softLimit returns the limit that leaves room for what is live and some garbage.
func softLimit(h heap, budget int64) int64 {
	// A collection costs what it scans, so garbage in proportion to that bounds
	// the work for each byte allocated. Buffers are not scanned.
	garbage := max(leastGarbage, budget/100*garbagePercent, h.scanned/2)
	// The runtime aims 3% below a limit, or 1 MiB if that is more.
	goal := h.live + garbage
	return h.fixed + goal + max(goal/32, 1<<20)
}

func (g *Governor) setBudget(budget int64, h heap) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if budget != 0 || g.budget != 0 {
		g.budget = budget
		g.follow(h)
	}
}

// follow sets the limit, and arranges to do so again after the next collection.
// Were that left to the next beat, a heap that grew past the limit would be
// collected without a pause until then.
func (g *Governor) follow(h heap) {
	if g.budget == 0 {
		debug.SetMemoryLimit(g.original)
		return
	}
	debug.SetMemoryLimit(min(softLimit(h, g.budget), g.original))
	if !g.watching {
		g.watching = true
		// An object with a pointer has an allocation to itself, so it dies at once.
		runtime.AddCleanup(new(*byte), (*Governor).collected, g)
	}
}

func (g *Governor) collected() {
	h := readHeap()
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.watching = false; g.budget != 0 {
		g.follow(h)
	}
}
