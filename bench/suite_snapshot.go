package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gyre/bench/internal/load"
	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

const (
	snapshotPipeline = 16
	hashClients      = 5
)

// snapshotData is one row of the snapshot suite.
type snapshotData struct {
	name   string
	keys   int // strings
	fields int // of one hash beside them, if any
}

func bigHash() stock { return stock{"HSET big mem:" + load.Number + " val:" + load.Noise, "HLEN big"} }

// snapshot is what saving and loading showed of one server.
type snapshot struct {
	before, peak int // bytes
	save, load   time.Duration
	writers      []*load.Result // the SET clients first
	file         string
}

func snapshotSuite(ctx context.Context, b *bench) error {
	keys, fields := 5*b.keys, 2*b.keys
	rows := slices.DeleteFunc([]snapshotData{{"BGSAVE", keys, 0}, {"BGSAVE with a hash", keys, fields}},
		func(d snapshotData) bool { return !b.rows.MatchString(d.name) })
	if len(rows) == 0 {
		return nil
	}
	fileSystem, err := diskFileSystem(b.folder)
	if err != nil {
		return err
	}
	table := report.NewTable(2, "test", "server", "save s", "SET/s", "before MiB", "peak/before",
		"longest wait ms", "of SET alone", "load s")
	for _, d := range rows {
		snapshots, err := d.measure(ctx, b)
		if err != nil {
			return fmt.Errorf("%s: %w", d.name, err)
		}
		for i, s := range snapshots {
			table.Add(append([]string{d.name, b.programs[i].Name}, s.cells()...)...)
		}
	}
	b.printSection("Snapshots", fmt.Sprintf("%s %s, saved to %s while %d clients SET random keys at pipeline %d.\n"+
		"The hash has %s fields, which %d more clients change. A forked child shares the server's CPU.\n"+
		"Memory is the proportional set size of the server and its children, sampled with pauses of %v. Sampling stalls\n"+
		"clients, so times come from a second save. The wait is that of the slowest batch from just before BGSAVE to its end.\n"+
		"Load is from process start to the first answer, on the file that %s saved, from the page cache. One run each.",
		report.Count(keys), stringShape, fileSystem, speedClients, snapshotPipeline,
		report.Count(fields), hashClients, memoryInterval, b.programs[0].Name), table)
	return nil
}

func (s snapshot) cells() []string {
	var longest time.Duration
	for _, w := range s.writers {
		longest = max(longest, w.Waits.Max())
	}
	sets := s.writers[0]
	return []string{
		report.Fixed(s.save.Seconds(), 2), report.Count(int(sets.Rate())),
		mebibytes(s.before), times(s.peak, s.before),
		milliseconds(longest), milliseconds(sets.Waits.Max()),
		report.Fixed(s.load.Seconds(), 2),
	}
}

func (d snapshotData) measure(ctx context.Context, b *bench) ([]snapshot, error) {
	kept, err := os.MkdirTemp(b.folder, "gyre-bench-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(kept) }()
	saved := 0
	snapshots, err := measureEach(ctx, b, func(s *server.Server) (snapshot, error) {
		result, err := d.saveTwice(ctx, s)
		if err != nil {
			return result, err
		}
		result.file = filepath.Join(kept, fmt.Sprint(saved, ".rdb"))
		saved++
		return result, os.Rename(s.File(snapshotName), result.file)
	})
	if err != nil {
		return nil, err
	}
	// All are timed on the baseline's file, since it may not read a newer version of the format.
	// The others' own files are loaded only to check them.
	for i, program := range b.programs {
		if snapshots[i].load, err = d.timeLoad(ctx, program, b.serverCPU, snapshots[0].file); err != nil {
			return nil, fmt.Errorf("%s, loading the file of %s: %w", program.Name, b.programs[0].Name, err)
		}
		if i == 0 {
			continue
		}
		if _, err := d.timeLoad(ctx, program, b.serverCPU, snapshots[i].file); err != nil {
			return nil, fmt.Errorf("%s, loading its own file: %w", program.Name, err)
		}
	}
	return snapshots, nil
}

// saveTwice fills a server and saves it under load, for memory and then for times. Memory comes
// first so that the size before holds nothing left over from a save.
func (d snapshotData) saveTwice(ctx context.Context, s *server.Server) (result snapshot, err error) {
	writers, err := d.put(ctx, s)
	if err != nil {
		return result, err
	}
	_, err = load.During(ctx, s.Port, func(ctx context.Context) (err error) {
		if result.before, err = s.Proportional(); err == nil {
			result.peak, err = peakOfSave(ctx, s)
		}
		return err
	}, writers...)
	if err != nil {
		return result, err
	}
	if err := os.Remove(s.File(snapshotName)); err != nil {
		return result, err
	}
	result.writers, err = load.During(ctx, s.Port, func(ctx context.Context) error {
		start := time.Now()
		err := backgroundSave(ctx, s)
		result.save = time.Since(start)
		return err
	}, writers...)
	return result, err
}

// put fills a server, and returns loads that change its data without adding to it.
func (d snapshotData) put(ctx context.Context, s *server.Server) ([]load.Spec, error) {
	writers := []load.Spec{{Command: setCommand(), Clients: speedClients, Pipeline: snapshotPipeline, Count: d.keys}}
	if _, err := fill(ctx, s, setCommand(), 0, d.keys); err != nil || d.fields == 0 {
		return writers, err
	}
	hashWriters := load.Spec{Command: strings.Fields(bigHash().add), Clients: hashClients, Pipeline: snapshotPipeline, Count: d.fields}
	return append(writers, hashWriters), bigHash().put(ctx, s, d.fields)
}

// timeLoad starts a program on a file, and fails unless all of the data is there once it answers.
func (d snapshotData) timeLoad(ctx context.Context, program server.Program, cpu int, file string) (time.Duration, error) {
	start := time.Now()
	s, err := program.Start(ctx, cpu, "--dir", filepath.Dir(file), "--dbfilename", filepath.Base(file))
	if err != nil {
		return 0, err
	}
	elapsed := time.Since(start)
	defer s.Stop()
	if err := expectKeys(s, d.keys+min(d.fields, 1)); err != nil {
		return 0, err
	}
	return elapsed, bigHash().expect(s, d.fields)
}
