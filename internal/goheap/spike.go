package goheap

import (
	"runtime/debug"
	"time"
)

const (
	// leastSpike is above the garbage that a small heap gathers between collections.
	leastSpike = 8 << 20
	// After a release comes a rest of restFactor times its length, or leastRest.
	restFactor = 20
	leastRest  = time.Second
)

// spikes decides when to give memory back. Left alone, a server that has gone
// quiet would not collect its garbage for minutes.
//
// It goes by the excess: what the heap retains beyond the buffers that are known
// to be live. That rises when a buffer is dropped, which the runtime cannot see.
type spikes struct {
	usual    int64 // the excess that releasing does not remove
	lastLeft int64 // the excess after the last release
	asked    bool
	restEnds time.Time
	running  chan outcome // nil unless a release is under way
}

type outcome struct {
	excess   int64
	restEnds time.Time
}

// isOver reports whether it is time for a release.
func (s *spikes) isOver(excess int64, now time.Time) bool {
	if s.running != nil {
		select {
		case o := <-s.running:
			s.running = nil
			s.learn(o)
		default:
		}
		return false // The excess may be from before the release.
	}
	s.usual = min(s.usual, max(excess, 0))
	return (s.asked || excess > s.usual+leastSpike) && !now.Before(s.restEnds)
}

// learn takes an excess as usual only if two releases in a row have left it, as
// one may have met a buffer in passing use.
func (s *spikes) learn(o outcome) {
	s.usual, s.lastLeft, s.restEnds = min(o.excess, s.lastLeft), o.excess, o.restEnds
}

func (s *spikes) release(held int64) {
	done := make(chan outcome, 1)
	s.running, s.asked = done, false
	go func() {
		start := time.Now()
		debug.FreeOSMemory()
		rest := max(leastRest, restFactor*time.Since(start))
		done <- outcome{max(readHeap().retained-held, 0), time.Now().Add(rest)}
	}()
}
