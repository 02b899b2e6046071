// Bench measures Gyre beside other Redis-compatible servers and prints the results as Markdown.
//
//	go run ./bench
//	go run ./bench -suite speed -run 'GET P16' -rounds 15
//	go run ./bench -suite speed,unpipelined,commands -chart speed.svg
//	go run ./bench -server redis-server -server 'evio=./gyre-server --event-driver evio'
//
// It starts every server itself, on loopback and on one CPU, and runs the load on another.
// It needs Linux, two CPUs and an otherwise idle machine.
//
// A suite is one suite_*.go file and one entry in allSuites.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// suite is a group of measurements that prints its own tables.
type suite struct {
	name    string
	summary string
	run     func(context.Context, *bench) error
}

func allSuites() []suite {
	return []suite{
		{"speed", "GET and SET under a load light enough that the server is the limit", speedSuite},
		{"unpipelined", "GET and SET one at a time, from 1 to 1,000 clients and from 32 bytes to 100 KB", unpipelinedSuite},
		{"redis-benchmark", "GET and SET under redis-benchmark, which can itself be the limit", redisBenchmarkSuite},
		{"commands", "The tests of redis-benchmark's default run, and more, for throughput and server CPU", commandsSuite},
		{"scripts", "Rate limiters in Lua, called by EVALSHA, for throughput and server CPU", scriptsSuite},
		{"collections", "Resident memory for hashes, sets, sorted sets, lists and streams", collectionsSuite},
		{"memory", "Resident memory for keys and connections, pauses during growth, and idle CPU", memorySuite},
		{"snapshot", "BGSAVE under a full write load, and the time to load the file", snapshotSuite},
		{"aof", "SET with the append-only file, synced every second and at every write", aofSuite},
		{"replication", "SET with a replica online, and the time and memory of a full sync", replicationSuite},
		{"bound", "Peak resident memory under maxmemory, while the sizes of values shift", boundSuite},
		{"eviction", "Hit rates on a Zipf workload, and SET under constant eviction", evictionSuite},
		{"stalls", "How soon keys expire, and the longest pauses in growth, expiry, DEL and FLUSHALL", stallsSuite},
		{"scale", "CPU time and memory at two sizes of connections, keys, values, arguments and waits", scaleSuite},
	}
}

func main() {
	// SIGPIPE is caught so that a closed standard output cannot skip the clean-up.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	err := run(ctx, os.Args[1:])
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	opts, err := parseOptions(args)
	if err != nil {
		return err
	}
	if opts.list {
		for _, s := range allSuites() {
			fmt.Printf("%-16s %s\n", s.name, s.summary)
		}
		return nil
	}
	scratch, err := os.MkdirTemp("", "gyre-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	b, err := newBench(ctx, opts, scratch)
	if err != nil {
		return err
	}
	if err := b.printHeader(ctx); err != nil {
		return err
	}
	for _, s := range opts.suites {
		if err := s.run(ctx, b); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	if b.sections == 0 {
		return fmt.Errorf("no row matches -run %q", opts.rows)
	}
	if opts.chartFile != "" {
		return b.writeChart()
	}
	return nil
}
