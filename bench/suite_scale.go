package main

import (
	"context"
	"fmt"
	"time"

	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

const (
	mostClients = 10_000
	mostNames   = 100_000

	// A step is given up after this much CPU time, which bounds a run on a server that is quadratic.
	dataPatience   = time.Minute
	clientPatience = 3 * time.Second
)

// scaleCase is a piece of work whose cost should be in proportion to its size.
type scaleCase struct {
	name     string
	size     int // at the default of -keys
	patience time.Duration
	run      func(*trial)
}

func scaleCases() []scaleCase {
	cases := []scaleCase{
		{"connections", mostClients, dataPatience, activeConnections},
		{"keys", 10_000_000, dataPatience, manyKeys},
		{"bytes in a value", 256 << 20, dataPatience, valueInPieces},
	}
	for _, c := range longCommands() {
		cases = append(cases, scaleCase{"arguments, " + c.name, 1_000_000, dataPatience, c.run})
	}
	return append(cases, crowdCases()...)
}

func scaleSuite(ctx context.Context, b *bench) error {
	table := report.NewTable(3, "case", "step", "server", "size",
		"CPU ms, tenth", "CPU ms, full", "ratio", "peak MiB, tenth", "peak MiB, full", "ratio")
	measured := false
	for _, c := range scaleCases() {
		if !b.rows.MatchString(c.name) {
			continue
		}
		full := max(b.scaled(c.size), 10)
		var costs [2][][]stepCost // by size, server and step
		for i, size := range []int{full / 10, full} {
			var err error
			measure := func(s *server.Server) ([]stepCost, error) { return c.measure(ctx, s, size) }
			if costs[i], err = measureEach(ctx, b, measure, "--maxclients", fmt.Sprint(b.scaled(mostClients)+100)); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
		for step, cost := range costs[0][0] {
			for i, program := range b.programs {
				labels := []string{c.name, cost.name, program.Name, report.Count(full)}
				table.Add(append(labels, compareSizes(costs[0][i][step], costs[1][i][step])...)...)
			}
		}
		measured = true
	}
	if measured {
		b.printSection("Scale", "Each case runs on a fresh server at a tenth of its size, and on another at its full size. A ratio\n"+
			"of 10 is linear, and one of 100 quadratic. CPU time is the server's, for the step. The peak is how far\n"+
			"resident memory has risen above the empty server's, in that step or one before. A step that is \"over\"\n"+
			"a time was given up there, with those after it.", table)
	}
	return nil
}

func compareSizes(tenth, full stepCost) []string {
	cells := []string{tenth.cpuCell(), full.cpuCell(), "", tenth.peakCell(), full.peakCell(), ""}
	if tenth.finished && full.finished {
		cells[2], cells[5] = times(int(full.cpu.Microseconds()), int(tenth.cpu.Microseconds())), times(full.peak, tenth.peak)
	}
	return cells
}

func (c stepCost) cpuCell() string {
	switch {
	case c.finished:
		return milliseconds(c.cpu)
	case c.cpu > 0:
		return "over " + report.Count(int(c.cpu.Milliseconds()))
	}
	return ""
}

func (c stepCost) peakCell() string {
	if !c.finished {
		return ""
	}
	return mebibytes(c.peak)
}
