package main

import (
	"context"
	"fmt"
	"time"

	"gyre/bench/internal/server"
)

// stepCost is what one step of a case took.
type stepCost struct {
	name     string
	finished bool
	cpu      time.Duration // the patience if the step was given up, and zero if it was not begun
	peak     int
}

// A trial is one run of a scale case. It takes no more steps after an error, or once it has given up.
type trial struct {
	ctx      context.Context
	server   *server.Server
	size     int
	patience time.Duration
	empty    int // resident bytes
	conns    []*server.Conn
	costs    []stepCost
	gaveUp   bool
	err      error
}

func (c scaleCase) measure(ctx context.Context, s *server.Server, size int) ([]stepCost, error) {
	empty, err := s.Memory()
	t := &trial{ctx: ctx, server: s, size: size, patience: c.patience, empty: empty.Resident, err: err}
	defer t.closeAll()
	c.run(t)
	return t.costs, t.err
}

func (t *trial) step(name string, work func() error) {
	if t.err != nil {
		return
	}
	cost := stepCost{name: name}
	if !t.gaveUp {
		if err := t.take(&cost, work); err != nil {
			t.err = fmt.Errorf("%s: %w", name, err)
			return
		}
	}
	t.costs = append(t.costs, cost)
}

func (t *trial) take(cost *stepCost, work func() error) error {
	began, err := t.server.CPUTime()
	if err != nil {
		return err
	}
	ctx, finish := context.WithCancel(t.ctx)
	stopped := make(chan bool)
	go func() { stopped <- t.stopAt(ctx, began+t.patience) }()
	cost.cpu, err = t.server.Busy(work)
	finish()
	if t.gaveUp = <-stopped; t.gaveUp {
		cost.cpu = t.patience
		return nil
	}
	if err != nil {
		return err
	}
	memory, err := t.server.Memory()
	cost.finished, cost.peak = true, memory.Peak-t.empty
	return err
}

// stopAt stops the server if its CPU time passes a limit before ctx ends, and reports whether it did.
func (t *trial) stopAt(ctx context.Context, limit time.Duration) bool {
	for pause(ctx, 100*time.Millisecond) == nil {
		if used, err := t.server.CPUTime(); err == nil && used > limit {
			t.server.Stop()
			return true
		}
	}
	return false
}

// dial returns a connection that the server has answered, and that lasts until closeAll.
func (t *trial) dial() (*server.Conn, error) {
	conn, err := t.server.Dial()
	if err != nil {
		return nil, err
	}
	t.conns = append(t.conns, conn)
	_, err = conn.Do("PING")
	return conn, err
}

func (t *trial) dialMany(n int) error {
	for range n {
		if _, err := t.dial(); err != nil {
			return err
		}
	}
	return nil
}

func (t *trial) closeAll() {
	for _, conn := range t.conns {
		conn.Close()
	}
	t.conns = nil
}

// disconnect closes every connection, and waits until the server has noticed.
func (t *trial) disconnect() error {
	t.closeAll()
	return t.await("connected_clients", 1)
}

// await waits for a field of INFO clients. It asks less and less often, because asking costs CPU time too.
func (t *trial) await(field string, want int) error {
	for rest := time.Millisecond; ; rest *= 2 {
		got, err := askNumber(t.server.Do, "clients", field)
		if err != nil || got == want {
			return err
		}
		if rest > 20*time.Second {
			return fmt.Errorf("%s stays at %d, not %d", field, got, want)
		}
		if err := pause(t.ctx, rest); err != nil {
			return err
		}
	}
}
