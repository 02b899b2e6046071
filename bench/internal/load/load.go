// Package load drives a RESP server on loopback from one goroutine, cheaply enough that the
// server sets the pace. The load is a closed loop: each client writes a batch of requests,
// waits for all of the replies, and writes the next batch.
package load

import (
	"context"
	"errors"
	"fmt"
	"time"

	"gyre/bench/internal/sys"
)

const (
	pollInterval = 100 * time.Millisecond // how soon a cancellation is noticed
	patience     = 30 * time.Second       // how long a server may stay silent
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

// Run applies a load to a port on 127.0.0.1. It fails at the first error reply.
func Run(ctx context.Context, port int, spec Spec) (*Result, error) {
	g, err := newGenerator(port, spec)
	if err != nil {
		return nil, err
	}
	defer g.poller.Close()
	g.over = func(now time.Duration) bool { return !spec.Sequential && now >= spec.Duration }
	results, err := g.run(ctx)
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

type generator struct {
	poller  *sys.Poller
	groups  []*group
	clients []client
	busy    int // clients with a batch in flight
	input   []byte
	start   time.Time
	counted time.Duration                // when the results begin, since the start
	over    func(now time.Duration) bool // asked before each batch
}

// group is what the clients of one Spec share.
type group struct {
	batches *batcher
	result  Result
}

// newGenerator connects the clients of each Spec. The caller closes the poller.
func newGenerator(port int, specs ...Spec) (*generator, error) {
	g := &generator{input: make([]byte, 256<<10)}
	for _, spec := range specs {
		if spec.Clients < 1 || spec.Pipeline < 1 || spec.Count < 1 || len(spec.Command) == 0 {
			return nil, errors.New("a load needs a command, a client, a pipeline and a number")
		}
		shared := &group{batches: newBatcher(spec)}
		g.groups = append(g.groups, shared)
		for range spec.Clients {
			g.clients = append(g.clients, client{group: shared})
		}
	}
	var err error
	if g.poller, err = sys.NewPoller(); err != nil {
		return nil, err
	}
	for range g.clients {
		if err := g.poller.Dial(port); err != nil {
			g.poller.Close()
			return nil, err
		}
	}
	return g, nil
}

type client struct {
	group   *group
	replies replyCounter
	awaited int           // replies still due for the batch
	sentAt  time.Duration // since the start
	unsent  []byte        // the end of the batch, if the socket did not take it all
	spill   []byte        // backs unsent, since all clients share the batcher's buffer
}

// run returns a result for each group.
func (g *generator) run(ctx context.Context) ([]*Result, error) {
	g.start = time.Now()
	for conn := range g.clients {
		if err := g.send(conn, time.Since(g.start)); err != nil {
			return nil, g.clients[conn].blame(err)
		}
	}
	for g.busy > 0 {
		ready, err := g.wait(ctx)
		if err != nil {
			return nil, err
		}
		for _, conn := range ready {
			if err := g.serve(conn); err != nil {
				return nil, g.clients[conn].blame(err)
			}
		}
	}
	results := make([]*Result, len(g.groups))
	for i, group := range g.groups {
		group.result.Elapsed = time.Since(g.start) - g.counted
		results[i] = &group.result
	}
	for _, c := range g.clients {
		c.group.result.Nulls += c.replies.nulls
	}
	return results, nil
}

func (c *client) blame(err error) error {
	return fmt.Errorf("%s: %w", c.group.batches.spec.Command[0], err)
}

// wait returns at least one ready connection.
func (g *generator) wait(ctx context.Context) ([]int, error) {
	var quietSince time.Time
	for ctx.Err() == nil {
		if ready, err := g.poller.Wait(pollInterval); len(ready) > 0 || err != nil {
			return ready, err
		}
		if quietSince.IsZero() {
			quietSince = time.Now()
		} else if time.Since(quietSince) > patience {
			return nil, fmt.Errorf("no reply for %v", patience)
		}
	}
	return nil, ctx.Err()
}

// send starts a client's next batch, unless the load is over.
func (g *generator) send(conn int, now time.Duration) error {
	if g.over(now) {
		return nil
	}
	c := &g.clients[conn]
	batch, requests := c.group.batches.next()
	if requests == 0 {
		return nil
	}
	c.awaited, c.sentAt = requests, now
	c.group.result.Requests += requests
	g.busy++
	n, err := g.poller.Write(conn, batch)
	if n < len(batch) {
		c.spill = append(c.spill[:0], batch[n:]...)
		c.unsent = c.spill
	}
	return err
}

// serve moves a ready client along. It reads even while it has more to write,
// because a server may stop reading until its replies are taken.
func (g *generator) serve(conn int) error {
	c := &g.clients[conn]
	if len(c.unsent) > 0 {
		n, err := g.poller.Write(conn, c.unsent)
		if err != nil {
			return err
		}
		c.unsent = c.unsent[n:]
	}
	n, err := g.poller.Read(conn, g.input)
	if err != nil {
		return err
	}
	replies, err := c.replies.feed(g.input[:n])
	if replies == 0 || err != nil {
		return err
	}
	if c.awaited -= replies; c.awaited > 0 {
		return nil
	}
	if c.awaited < 0 || len(c.unsent) > 0 {
		return errors.New("more replies than requests")
	}
	now := time.Since(g.start)
	c.group.result.Waits.Record(now - c.sentAt)
	g.busy--
	return g.send(conn, now)
}
