// Package load drives a RESP server on loopback from one goroutine, cheaply enough that the
// server sets the pace. The load is a closed loop: each client writes a batch of requests,
// waits for all of the replies, and writes the next batch. The clock starts once the server
// has answered every client.
package load

import (
	"context"
	"time"
)

// Spec describes a load.
type Spec struct {
	Command  []string // each [Number] in it is replaced afresh in every request
	Inline   bool     // send it as a line of words
	Clients  int
	Pipeline int // requests in a batch

	// The numbers are the Count integers from First on.
	First, Count int
	// Sequential takes the numbers in order, and ends the load when they run out.
	// Otherwise they are drawn at random until Duration has passed.
	Sequential bool
	Duration   time.Duration
	// WarmUp is how long a random load runs unmeasured first, on the same connections,
	// so that the kernel's and the server's buffers for them have grown.
	WarmUp time.Duration
	// Laps is how often a sequential load goes through the numbers, if more than once.
	// [Noise] then has that many times their range.
	Laps int
}

// draws is how many numbers a sequential load takes.
func (s *Spec) draws() int { return s.Count * max(s.Laps, 1) }

// Result is what a load measured.
type Result struct {
	Requests int
	Nulls    int // null replies, such as misses of GET
	Elapsed  time.Duration
	Waits    Histogram // from the first byte of a batch to the last byte of its replies
}

// Rate returns the requests a second.
func (r *Result) Rate() float64 { return float64(r.Requests) / r.Elapsed.Seconds() }

// Run applies a load to a port on 127.0.0.1. It fails at the first error reply.
func Run(ctx context.Context, port int, spec Spec) (*Result, error) {
	g, err := newGenerator(ctx, port, spec)
	if err != nil {
		return nil, err
	}
	defer g.poller.Close()
	if spec.WarmUp > 0 && !spec.Sequential {
		g.over = func(now time.Duration) bool { return now >= spec.WarmUp }
		if _, err := g.run(ctx); err != nil {
			return nil, err
		}
	}
	g.over = func(now time.Duration) bool { return !spec.Sequential && now >= spec.Duration }
	results, err := g.run(ctx)
	if err != nil {
		return nil, err
	}
	return results[0], nil
}
