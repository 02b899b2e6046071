package metrics

import (
	"context"
	"net"
	"net/http"
	"slices"
	"sync"
)

const maxConnections = 32

// connections bounds the connections of all listeners. One too many ends the one
// that has gone longest without a request. Were the newcomer refused instead,
// idle peers could shut out a liveness probe, and so get the server killed.
type connections struct {
	serving sync.WaitGroup // their goroutines

	mu   sync.Mutex
	open []connection // by the time of their latest request
}

type connection struct {
	socket net.Conn
	cancel context.CancelFunc // a request that waits for the loop
}

func (c connection) end() {
	c.socket.Close()
	c.cancel()
}

// admit takes up a new connection, and returns the context of its requests.
func (cs *connections) admit(ctx context.Context, socket net.Conn) context.Context {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if len(cs.open) == maxConnections {
		cs.open[0].end()
		cs.open = slices.Delete(cs.open, 0, 1)
	}
	ctx, cancel := context.WithCancel(ctx)
	cs.open = append(cs.open, connection{socket, cancel})
	cs.serving.Add(1)
	return ctx
}

func (cs *connections) track(socket net.Conn, state http.ConnState) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	switch state {
	case http.StateActive:
		if c, ok := cs.take(socket); ok {
			cs.open = append(cs.open, c)
		}
	case http.StateClosed:
		if c, ok := cs.take(socket); ok {
			c.cancel()
		}
		cs.serving.Done()
	}
}

func (cs *connections) take(socket net.Conn) (c connection, ok bool) {
	i := slices.IndexFunc(cs.open, func(c connection) bool { return c.socket == socket })
	if i >= 0 {
		c = cs.open[i]
		cs.open = slices.Delete(cs.open, i, i+1)
	}
	return c, i >= 0
}

// close ends every connection and waits for its goroutine. No more may be admitted.
func (cs *connections) close() {
	cs.mu.Lock()
	for _, c := range cs.open {
		c.end()
	}
	cs.mu.Unlock()
	cs.serving.Wait()
}
