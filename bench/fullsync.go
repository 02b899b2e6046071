package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"time"

	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

const (
	// syncMemoryInterval is long because the sync that is sampled is also the one that is timed.
	syncMemoryInterval = 250 * time.Millisecond
	// roundsPerSync is how many of -rounds make one round of full syncs, which take far longer.
	roundsPerSync = 4
	syncWriteRate = 20_000
)

// syncRow is one row of the replication suite's table of full syncs.
type syncRow struct {
	name string
	keys int
	rate int // SETs a second on the primary meanwhile
}

// fullSync is what one full sync showed.
type fullSync struct {
	elapsed      time.Duration
	before, peak int // the primary's bytes
	rate         int // SETs a second
	resyncs      int
}

func compareFullSyncs(ctx context.Context, b *bench) error {
	keys, rounds := 5*b.keys, max(b.rounds/roundsPerSync, 1)
	rows := slices.DeleteFunc([]syncRow{{"full sync, idle", keys, 0}, {"full sync, writes", keys, syncWriteRate}},
		func(r syncRow) bool { return !b.rows.MatchString(r.name) })
	if len(rows) == 0 {
		return nil
	}
	fileSystem, err := diskFileSystem(b.folder)
	if err != nil {
		return err
	}
	table := report.NewTable(2, "test", "server", "sync s", "time ratio (range)", "SET/s", "before MiB", "peak/before", "resyncs")
	for _, row := range rows {
		syncs := make([][]fullSync, len(b.programs))
		for range rounds {
			for i, program := range b.programs {
				result, err := row.measure(ctx, b, program)
				if err != nil {
					return fmt.Errorf("%s: %s: %w", row.name, program.Name, err)
				}
				syncs[i] = append(syncs[i], result)
			}
		}
		for i, program := range b.programs {
			table.Add(append([]string{row.name, program.Name}, summarizeSyncs(syncs[i], syncs[0])...)...)
		}
	}
	b.printSection("Full sync", fmt.Sprintf("%s %s, from a fresh primary to an empty replica of its own kind, with\n"+
		"repl-diskless-sync-delay 0 and files on %s. The time is from REPLICAOF until the link is up and DBSIZE is whole.\n"+
		"The writes are %s SETs of random keys a second. The replica shares a CPU with them and with the sampling of memory,\n"+
		"which is the proportional set size of the primary and its children, taken with pauses of %v until the replica has\n"+
		"caught up. Rounds: %d. Peak/before is the highest of them, resyncs the total, and the rest are medians.",
		report.Count(keys), stringShape, fileSystem, report.Count(syncWriteRate), syncMemoryInterval, rounds), table)
	return nil
}

// measure uses a fresh primary, so that its size before holds nothing left over from a sync.
func (r syncRow) measure(ctx context.Context, b *bench, program server.Program) (result fullSync, err error) {
	p, err := b.startPair(ctx, program)
	if err != nil {
		return result, err
	}
	defer p.stop()
	if _, err := fill(ctx, p.primary, setCommand(), 0, r.keys); err != nil {
		return result, err
	}
	if result.before, err = p.primary.Proportional(); err != nil {
		return result, err
	}
	result.peak, err = peakDuring(p.primary, syncMemoryInterval, func() (err error) {
		if result.elapsed, result.rate, err = r.timeAttach(ctx, p); err != nil {
			return err
		}
		return p.catchUp(ctx)
	})
	if err != nil {
		return result, err
	}
	result.resyncs, err = p.resyncs()
	return result, err
}

// timeAttach attaches the replica under the row's writes, and returns the time taken and the rate they reached.
func (r syncRow) timeAttach(ctx context.Context, p pair) (elapsed time.Duration, rate int, err error) {
	ctx, cancel := context.WithCancel(ctx)
	var writer sync.WaitGroup
	var writeErr error
	if r.rate > 0 {
		writer.Go(func() {
			defer cancel()
			rate, writeErr = writeSteadily(ctx, p.primary, r.keys, r.rate)
		})
	}
	start := time.Now()
	err = p.attach(ctx, r.keys)
	elapsed = time.Since(start)
	cancel()
	writer.Wait()
	return elapsed, rate, errors.Join(writeErr, err)
}

// summarizeSyncs returns the numeric cells for one server's rounds.
func summarizeSyncs(syncs, baseline []fullSync) []string {
	seconds := func(s fullSync) float64 { return s.elapsed.Seconds() }
	growth := figures(syncs, func(s fullSync) float64 { return float64(s.peak) / float64(s.before) })
	resyncs := 0
	for _, s := range syncs {
		resyncs += s.resyncs
	}
	return []string{
		report.Fixed(median(syncs, seconds), 2), ratio(syncs, baseline, seconds).String(),
		report.Count(int(median(syncs, func(s fullSync) float64 { return float64(s.rate) }))),
		mebibytes(int(median(syncs, func(s fullSync) float64 { return float64(s.before) }))),
		report.Fixed(slices.Max(growth), 2) + "x", strconv.Itoa(resyncs),
	}
}
