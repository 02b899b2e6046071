package eventloop

import (
	"container/list"
	"crypto/tls"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"
)

var (
	errHandshakeTimeout  = errors.New("it took too long")
	errTooManyHandshakes = errors.New("too many are under way")
)

// handshakes are the TLS connections that the Handler has yet to hear of.
//
// Each gets a helper goroutine with its first bytes, and advances in steps: the
// loop hands over what has arrived, and the helper computes until it needs more
// or is done. The loop does all reading and writing, and touches the tls.Conn
// again only after the last step.
type handshakes struct {
	timeout    time.Duration
	maxPending int // beyond it the oldest gives way, so silent peers lock nobody out
	maxBacklog int // of input waiting for a step, in all
	maxRunning int // leaves a processor to the loop

	pending list.List // of *Conn, oldest first
	ready   []*Conn   // waiting for a step
	backlog int
	running int
	results postQueue // unlike posts, also run by Interject
	helpers sync.WaitGroup
}

// handshake is the loop's side of one handshake.
type handshake struct {
	place    *list.Element
	deadline *Timer
	steps    chan []byte // to the helper; nil before it starts
	input    []byte      // for the next step
	busy     bool        // a step is waiting or running
}

// helper is the goroutine's side.
type helper struct {
	c         *Conn
	steps     <-chan []byte
	output    []byte
	abandoned bool
}

func (hs *handshakes) setLimits() {
	hs.timeout, hs.maxPending, hs.maxBacklog = 10*time.Second, 4096, 256<<20
	hs.maxRunning = max(runtime.GOMAXPROCS(0)-1, 1)
}

func (hs *handshakes) begin(c *Conn, config *tls.Config) {
	if hs.pending.Len() >= hs.maxPending {
		hs.abort(hs.pending.Front().Value.(*Conn), errTooManyHandshakes)
	}
	h := &handshake{
		place:    hs.pending.PushBack(c),
		deadline: c.loop.NewTimer(func() { hs.abort(c, errHandshakeTimeout) }),
	}
	h.deadline.Reset(hs.timeout)
	c.tls = &session{wire: wire{c: c}, handshake: h}
	c.tls.conn = tls.Server(&c.tls.wire, config)
}

func (hs *handshakes) feed(c *Conn, b []byte) {
	if hs.backlog+len(b) > hs.maxBacklog {
		hs.abort(c, errTooManyHandshakes)
		return
	}
	h := c.tls.handshake
	h.input = append(h.input, b...)
	hs.backlog += len(b)
	hs.schedule(c)
}

// takeInput returns what has arrived since the last step began.
func (hs *handshakes) takeInput(h *handshake) (input []byte) {
	input, h.input = h.input, nil
	hs.backlog -= len(input)
	return input
}

func (hs *handshakes) schedule(c *Conn) {
	if h := c.tls.handshake; !h.busy && h.input != nil {
		h.busy = true
		hs.ready = append(hs.ready, c)
	}
}

// advance takes in the steps that have ended, and starts others.
func (hs *handshakes) advance() {
	hs.results.run()
	for len(hs.ready) > 0 && hs.running < hs.maxRunning {
		c := hs.ready[0]
		hs.ready[0], hs.ready = nil, hs.ready[1:]
		if !c.closed {
			hs.step(c)
		}
	}
}

func (hs *handshakes) step(c *Conn) {
	s, h := c.tls, c.tls.handshake
	hs.running++
	if h.steps != nil {
		h.steps <- hs.takeInput(h)
		return
	}
	h.steps = make(chan []byte, 1)
	hp := &helper{c: c, steps: h.steps}
	s.wire.in, s.wire.helper = hs.takeInput(h), hp
	hs.helpers.Go(func() {
		if err := s.conn.Handshake(); !hp.abandoned {
			hp.report(func() { hs.finish(c, err) })
		}
	})
}

// awaitInput ends a step and waits for the next. It returns nil if there is none.
func (hp *helper) awaitInput() []byte {
	if hp.abandoned {
		return nil
	}
	hp.report(func() { hp.c.loop.handshakes.schedule(hp.c) })
	input := <-hp.steps
	hp.abandoned = input == nil
	return input
}

// report has the loop send a step's output and then call next.
func (hp *helper) report(next func()) {
	c, output := hp.c, hp.output
	hp.output = nil
	hs := &c.loop.handshakes
	hs.results.add(c.loop.driver, func() {
		if hs.running--; !c.closed {
			c.tls.handshake.busy = false
			c.queueSealed(output)
			c.markDirty()
			next()
		}
	})
}

func (hs *handshakes) finish(c *Conn, err error) {
	s := c.tls
	if err != nil {
		c.warnOfHandshake(err)
		c.CloseAfterWrite() // of the alert that says why
		return
	}
	// Records may have followed the peer's last message, and be anywhere on the way.
	rest := slices.Concat(s.wire.in, hs.takeInput(s.handshake))
	hs.leave(c)
	s.handshake, s.wire.helper = nil, nil
	c.loop.handler.Open(c)
	c.decrypt(rest, c.received)
}

func (hs *handshakes) abort(c *Conn, why error) {
	if c.wantsInput() {
		c.warnOfHandshake(why)
	}
	c.Close()
	hs.leave(c)
}

// leave releases what a handshake holds. It may be called again.
func (hs *handshakes) leave(c *Conn) {
	h := c.tls.handshake
	hs.pending.Remove(h.place)
	hs.takeInput(h)
	h.deadline.Stop()
	if h.steps != nil {
		close(h.steps)
		h.steps = nil
	}
}

// close waits for the helpers, once every connection has left.
func (hs *handshakes) close() {
	hs.results.close()
	hs.helpers.Wait()
}

func (c *Conn) warnOfHandshake(err error) {
	c.loop.warn(fmt.Errorf("TLS handshake with %v failed: %w", c.remote, err))
}
