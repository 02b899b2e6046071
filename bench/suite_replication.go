package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

const replicationPipeline = 16

// replicatedTurn is one pair's turn in one round.
type replicatedTurn struct {
	primary, replica sample // alike but for the CPU time
	resyncs          int    // since the replica was attached
}

func replicationSuite(ctx context.Context, b *bench) error {
	if err := compareReplicatedSets(ctx, b); err != nil {
		return err
	}
	return compareFullSyncs(ctx, b)
}

func replicatedSets() workload { return workload{setCommand(), speedClients, replicationPipeline} }

func compareReplicatedSets(ctx context.Context, b *bench) error {
	name := replicatedSets().name() + " replicated"
	if !b.rows.MatchString(name) {
		return nil
	}
	turns, err := measureReplicatedSets(ctx, b)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	table := report.NewTable(2, "test", "server", "requests/s", "ratio (range)",
		"primary CPU µs/SET", "CPU ratio (range)", "primary busy", "replica CPU µs/SET", "resyncs")
	for i, program := range b.programs {
		table.Add(append([]string{name, program.Name}, summarizeReplicated(turns[i], turns[0])...)...)
	}
	b.printSection("Replication", fmt.Sprintf("%d clients SET random keys among %s %s, at pipeline %d.\n"+
		"Each server has one replica of its own kind online. It shares the load's CPU, and so can limit requests/s.\n"+
		"CPU time runs on until the replica has caught up. Resyncs are the full and partial ones after the first sync.\n"+
		"Medians of %d rounds of %v, after one to warm up. A lower CPU ratio is better.",
		speedClients, report.Count(b.keys), stringShape, replicationPipeline, b.rounds, b.duration), table)
	return nil
}

// measureReplicatedSets returns the turns of fresh pairs, by program and round.
func measureReplicatedSets(ctx context.Context, b *bench) ([][]replicatedTurn, error) {
	pairs := make([]pair, len(b.programs))
	primaries := make([]*server.Server, len(b.programs))
	for i, program := range b.programs {
		p, err := b.startPair(ctx, program)
		if err != nil {
			return nil, err
		}
		defer p.stop()
		if err := p.warmUp(ctx, b); err != nil {
			return nil, fmt.Errorf("%s: %w", program.Name, err)
		}
		pairs[i], primaries[i] = p, p.primary
	}
	return interleave(b.rounds, primaries, func(s *server.Server) (replicatedTurn, error) {
		return pairs[slices.Index(primaries, s)].turn(ctx, b.lightLoad(ctx))
	})
}

// warmUp fills and links a pair, and gives it a turn that takes the faults left by a fork and fills the backlog.
func (p pair) warmUp(ctx context.Context, b *bench) error {
	if _, err := fill(ctx, p.primary, setCommand(), 0, b.keys); err != nil {
		return err
	}
	if err := p.attach(ctx, b.keys); err != nil {
		return err
	}
	_, err := p.turn(ctx, b.lightLoad(ctx))
	return err
}

// turn loads the primary, and fails unless the writes entered its stream and the replica applied that.
func (p pair) turn(ctx context.Context, drive driver) (replicatedTurn, error) {
	before, err := p.written()
	if err != nil {
		return replicatedTurn{}, err
	}
	var primary sample
	replicaCPU, err := p.replica.Busy(func() (err error) {
		primary, err = withCPU(p.primary, func() (sample, error) {
			result, err := drive(p.primary, replicatedSets())
			if err != nil {
				return result, err
			}
			return result, p.catchUp(ctx)
		})
		return err
	})
	if err != nil {
		return replicatedTurn{}, err
	}
	after, err := p.written()
	if err != nil {
		return replicatedTurn{}, err
	}
	if after-before < primary.requests*valueSize {
		return replicatedTurn{}, fmt.Errorf("the replication stream is too short for %d SETs: %d bytes", primary.requests, after-before)
	}
	replica := primary
	replica.cpu = replicaCPU
	resyncs, err := p.resyncs()
	return replicatedTurn{primary, replica, resyncs}, err
}

// summarizeReplicated returns the numeric cells for one pair's rounds.
func summarizeReplicated(turns, baseline []replicatedTurn) []string {
	primaries := func(turns []replicatedTurn) (samples []sample) {
		for _, t := range turns {
			samples = append(samples, t.primary)
		}
		return samples
	}
	replicaCost := median(turns, func(t replicatedTurn) float64 { return t.replica.cpuEach() })
	return append(summarizeCost(primaries(turns), primaries(baseline)),
		report.Fixed(1e6*replicaCost, 3), strconv.Itoa(turns[len(turns)-1].resyncs))
}
