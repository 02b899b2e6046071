// Package stopwatch times spans that may be far shorter than a microsecond.
//
// The system's monotonic clock costs a tenth of a pipelined GET to read. Where
// the kernel trusts the processor's time-stamp counter, a stopwatch reads that
// instead, for a third of the price.
package stopwatch

import (
	"math"
	"time"
)

// Reading is a moment, in a stopwatch's own units.
type Reading int64

// Stopwatch turns readings into durations. Any goroutine may use it.
type Stopwatch struct {
	epoch   time.Time
	counts  bool    // it reads the processor's counter
	perUnit float64 // nanoseconds
}

// New returns a stopwatch. It takes a fraction of a millisecond.
func New() Stopwatch {
	w := Stopwatch{epoch: time.Now(), counts: hasCounter(), perUnit: 1}
	if w.counts {
		w.calibrate()
	}
	return w
}

// Read returns the present moment.
func (w *Stopwatch) Read() Reading {
	if w.counts {
		return counter()
	}
	return Reading(time.Since(w.epoch))
}

// Between returns the time from one reading to a later one.
func (w *Stopwatch) Between(from, to Reading) time.Duration {
	return time.Duration(float64(max(to-from, 0)) * w.perUnit)
}

func (w *Stopwatch) calibrate() {
	const span = 200 * time.Microsecond // for an error of about 0.02%
	firstCount, first := w.compare()
	lastCount, last := firstCount, first
	for last-first < span {
		lastCount, last = w.compare()
	}
	w.perUnit = float64(last-first) / float64(lastCount-firstCount)
}

// compare reads both clocks at once. Of several tries it keeps the quickest,
// which has not been interrupted.
func (w *Stopwatch) compare() (count Reading, elapsed time.Duration) {
	quickest := Reading(math.MaxInt64)
	for range 8 {
		before, now, after := counter(), time.Since(w.epoch), counter()
		if after-before < quickest {
			quickest, count, elapsed = after-before, before, now
		}
	}
	return count, elapsed
}
