package main

import (
	"context"
	"fmt"
	"time"

	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

const (
	idleConnections = 5000
	// stageRest lets a server start on work that it put off during a fill.
	stageRest = 200 * time.Millisecond
	// connectionRest outlasts the 2 s after which Redis shrinks an idle client's buffers.
	connectionRest = 4 * time.Second
)

func memorySuite(ctx context.Context, b *bench) error {
	if err := b.keyMemory(ctx, "keys without deadlines", setCommand()); err != nil {
		return err
	}
	if err := b.keyMemory(ctx, "keys with deadlines", distantSet()); err != nil {
		return err
	}
	return b.connectionMemory(ctx)
}

// growth is what one fill of one server showed.
type growth struct {
	empty  server.Memory
	stages []stage
	idle   float64 // share of a CPU, once full
}

type stage struct {
	memory      server.Memory
	longestWait time.Duration
}

func (b *bench) keyMemory(ctx context.Context, name string, command []string) error {
	if !b.rows.MatchString(name) {
		return nil
	}
	// The steps are uneven, so that they catch a table at different points between two doublings.
	sizes := []int{b.keys, b.keys * 3 / 2, b.keys * 2, b.keys * 3, b.keys * 5, b.keys * 7, b.keys * 10}
	growths, err := measureEach(ctx, b, func(s *server.Server) (growth, error) { return b.grow(ctx, s, command, sizes) })
	if err != nil {
		return err
	}
	table := report.NewTable(2, "keys", "server", "resident MiB", "peak MiB", "bytes/key", "growth/key", "longest wait ms", "idle CPU")
	for i, keys := range sizes {
		for j, g := range growths {
			memory, idle := g.stages[i].memory, ""
			if i == len(sizes)-1 {
				idle = percent(g.idle)
			}
			table.Add(report.Count(keys), b.programs[j].Name, mebibytes(memory.Resident), mebibytes(memory.Peak),
				each(memory.Resident, keys), each(memory.Resident-g.empty.Resident, keys),
				milliseconds(g.stages[i].longestWait), idle)
		}
	}
	b.printSection("Memory: "+name, "One fill: "+stringShape+". Growth leaves out the empty server's memory.\n"+
		"The wait is that of the slowest batch since the size before.", table)
	return nil
}

func (b *bench) grow(ctx context.Context, s *server.Server, command []string, sizes []int) (g growth, err error) {
	if g.empty, err = memoryAfter(ctx, s, stageRest); err != nil {
		return g, err
	}
	have := 0
	for _, size := range sizes {
		result, err := fill(ctx, s, command, have, size)
		if err != nil {
			return g, err
		}
		memory, err := memoryAfter(ctx, s, stageRest)
		if err != nil {
			return g, err
		}
		g.stages = append(g.stages, stage{memory, result.Waits.Max()})
		have = size
	}
	g.idle, err = b.idleCPU(ctx, s)
	return g, err
}

func (b *bench) connectionMemory(ctx context.Context) error {
	const name = "idle connections"
	if !b.rows.MatchString(name) {
		return nil
	}
	rows, err := measureEach(ctx, b, func(s *server.Server) ([]string, error) { return b.holdConnections(ctx, s) })
	if err != nil {
		return err
	}
	table := report.NewTable(1, "server", "empty MiB", "idle CPU, empty", "bytes/connection", "idle CPU, connected")
	for _, row := range rows {
		table.Add(row...)
	}
	b.printSection("Memory: "+name, fmt.Sprintf("%s connections send one PING each and rest for %v. The kernel's socket memory is not counted.",
		report.Count(idleConnections), connectionRest), table)
	return nil
}

// holdConnections returns a server's row in the table of idle connections.
func (b *bench) holdConnections(ctx context.Context, s *server.Server) ([]string, error) {
	empty, err := memoryAfter(ctx, s, stageRest)
	if err != nil {
		return nil, err
	}
	idleEmpty, err := b.idleCPU(ctx, s)
	if err != nil {
		return nil, err
	}
	for range idleConnections {
		conn, err := s.Dial()
		if err != nil {
			return nil, err
		}
		defer conn.Close()
		if _, err := conn.Do("PING"); err != nil {
			return nil, err
		}
	}
	held, err := memoryAfter(ctx, s, connectionRest)
	if err != nil {
		return nil, err
	}
	idleHeld, err := b.idleCPU(ctx, s)
	return []string{
		s.Name, mebibytes(empty.Resident), percent(idleEmpty),
		each(held.Resident-empty.Resident, idleConnections), percent(idleHeld),
	}, err
}

func memoryAfter(ctx context.Context, s *server.Server, rest time.Duration) (server.Memory, error) {
	if err := pause(ctx, rest); err != nil {
		return server.Memory{}, err
	}
	return s.Memory()
}

// idleCPU returns the share of a CPU that a server uses when left alone.
func (b *bench) idleCPU(ctx context.Context, s *server.Server) (float64, error) {
	cpu, err := s.Busy(func() error { return pause(ctx, b.duration) })
	return cpu.Seconds() / b.duration.Seconds(), err
}
