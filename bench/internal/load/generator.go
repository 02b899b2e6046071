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

	// dialBurst is below the usual listen backlogs. A connection that overflows one waits a second.
	dialBurst = 100
	// longValue is the size of a bulk string that costs more to copy than a second system call does.
	longValue = 32 << 10
	// headSize is how much is read of a reply that is likely to be a long value.
	headSize = 1 << 10
)

// generator moves every client along, from one goroutine.
type generator struct {
	poller  *sys.Poller
	groups  []*group
	clients []client
	busy    int // clients with a batch in flight
	input   []byte
	start   time.Time
	counted time.Duration                // when the results begin, since the start
	over    func(now time.Duration) bool // asked before each batch but a client's first
}

// group is what the clients of one Spec share.
type group struct {
	batches *batcher
	result  Result
}

type client struct {
	group   *group
	replies replyCounter
	awaited int           // replies still due for the batch
	sentAt  time.Duration // since the start
	unsent  []byte        // the end of the batch, if the socket did not take it all
	spill   []byte        // backs unsent, when the next client's batch could overwrite it
}

// newGenerator connects the clients of each Spec. The caller closes the poller.
func newGenerator(ctx context.Context, port int, specs ...Spec) (*generator, error) {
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
	if err := g.connect(ctx, port); err != nil {
		g.poller.Close()
		return nil, fmt.Errorf("connecting: %w", err)
	}
	return g, nil
}

// connect dials each client and has the server answer its PING, so that it is known to be accepted.
func (g *generator) connect(ctx context.Context, port int) error {
	ping := encode(Spec{Command: []string{"PING"}})
	g.start, g.over = time.Now(), func(time.Duration) bool { return true }
	for conn := range g.clients {
		if err := g.poller.Dial(port); err != nil {
			return err
		}
		g.clients[conn].awaited, g.clients[conn].unsent = 1, ping
		g.busy++
		if err := g.flush(conn); err != nil {
			return err
		}
		if g.busy == dialBurst {
			if err := g.drain(ctx); err != nil {
				return err
			}
		}
	}
	return g.drain(ctx)
}

// run returns a result for each group, valid until the next run.
func (g *generator) run(ctx context.Context) ([]*Result, error) {
	g.countFrom(0)
	g.start = time.Now()
	for conn := range g.clients {
		if err := g.send(conn, time.Since(g.start)); err != nil {
			return nil, g.clients[conn].blame(err)
		}
	}
	if err := g.drain(ctx); err != nil {
		return nil, err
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

// countFrom forgets what was measured so far.
func (g *generator) countFrom(now time.Duration) {
	g.counted = now
	for i := range g.clients {
		g.clients[i].replies.nulls = 0
	}
	for _, group := range g.groups {
		group.result = Result{}
	}
}

// drain serves the clients until none has a batch in flight.
func (g *generator) drain(ctx context.Context) error {
	for g.busy > 0 {
		ready, err := g.wait(ctx)
		if err != nil {
			return err
		}
		for _, conn := range ready {
			if err := g.serve(conn); err != nil {
				return g.clients[conn].blame(err)
			}
		}
	}
	return nil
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

// send starts a client's next batch, if there is one.
func (g *generator) send(conn int, now time.Duration) error {
	c := &g.clients[conn]
	batch, requests := c.group.batches.next()
	if requests == 0 {
		return nil
	}
	c.awaited, c.sentAt = requests, now
	c.group.result.Requests += requests
	g.busy++
	n, err := g.poller.Write(conn, batch)
	if c.unsent = batch[n:]; !c.group.batches.settled(batch, n) {
		c.spill = append(c.spill[:0], c.unsent...)
		c.unsent = c.spill
	}
	return err
}

// flush writes what it can of the rest of a client's batch.
func (g *generator) flush(conn int) error {
	c := &g.clients[conn]
	n, err := g.poller.Write(conn, c.unsent)
	c.unsent = c.unsent[n:]
	return err
}

// serve moves a ready client along. It reads even while it has more to write,
// because a server may stop reading until its replies are taken.
func (g *generator) serve(conn int) error {
	c := &g.clients[conn]
	if len(c.unsent) > 0 {
		if err := g.flush(conn); err != nil {
			return err
		}
	}
	replies, err := g.receive(conn)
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
	if g.busy--; g.over(now) {
		return nil
	}
	return g.send(conn, now)
}

// receive takes what has arrived for a client, and returns how many replies that completes.
// After one long value it expects another, and reads only enough to learn the length.
func (g *generator) receive(conn int) (replies int, err error) {
	r, input := &g.clients[conn].replies, g.input
	if r.long {
		input = input[:headSize]
	}
	if !r.inLongValue() {
		n, err := g.poller.Read(conn, input)
		if err != nil {
			return 0, err
		}
		if replies, err = r.feed(input[:n]); err != nil || !r.inLongValue() {
			return replies, err
		}
	}
	n, err := g.poller.Discard(conn, r.skip)
	return replies + r.pass(n), err
}
