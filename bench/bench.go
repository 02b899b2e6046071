package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
	"gyre/bench/internal/sys"
)

// bench is what every suite works with.
type bench struct {
	options
	programs           []server.Program // the baseline first, Gyre last
	serverCPU, loadCPU int
	sections           int // printed so far
	chart              report.Chart
}

// newBench builds Gyre in scratch, unless one was given, and moves this process to the load's CPU.
func newBench(ctx context.Context, opts options, scratch string) (*bench, error) {
	cpus, err := sys.AllowedCPUs()
	if err != nil {
		return nil, err
	}
	if len(cpus) < 2 {
		return nil, errors.New("two CPUs are needed: one for the server and one for the load")
	}
	// A server changes directory at each --dir, so a relative one would not do twice.
	if opts.folder, err = filepath.Abs(opts.folder); err != nil {
		return nil, err
	}
	if opts.gyre.Path == "" {
		opts.gyre.Path = filepath.Join(scratch, "gyre-server")
		if _, err := output(ctx, "go", "build", "-o", opts.gyre.Path, "gyre/cmd/gyre-server"); err != nil {
			return nil, err
		}
	}
	// In both usual numberings of hyperthreads, the first and last CPUs are on different cores.
	b := &bench{
		options: opts, programs: append(slices.Clone(opts.others), opts.gyre),
		serverCPU: cpus[len(cpus)-1], loadCPU: cpus[0],
	}
	for i := range b.programs {
		b.programs[i].Folder = opts.folder
	}
	return b, sys.PinSelf(b.loadCPU)
}

// withAll calls use with a fresh server for each program, all running at once.
func (b *bench) withAll(ctx context.Context, use func([]*server.Server) error, args ...string) error {
	servers := make([]*server.Server, len(b.programs))
	for i, program := range b.programs {
		s, err := program.Start(ctx, b.serverCPU, args...)
		if err != nil {
			return err
		}
		defer s.Stop()
		servers[i] = s
	}
	return use(servers)
}

// measureEach measures a fresh server for each program, one at a time.
func measureEach[T any](ctx context.Context, b *bench, measure func(*server.Server) (T, error), args ...string) ([]T, error) {
	results := make([]T, len(b.programs))
	for i, program := range b.programs {
		s, err := program.Start(ctx, b.serverCPU, args...)
		if err != nil {
			return nil, err
		}
		results[i], err = measure(s)
		s.Stop()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Name, err)
		}
	}
	return results, nil
}

// interleave measures each server once a round, and returns the results by server and round.
// The order rotates, so that no server always runs first.
func interleave[T any](rounds int, servers []*server.Server, measure func(*server.Server) (T, error)) ([][]T, error) {
	results := make([][]T, len(servers))
	for round := range rounds {
		for turn := range servers {
			i := (round + turn) % len(servers)
			result, err := measure(servers[i])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", servers[i].Name, err)
			}
			results[i] = append(results[i], result)
		}
	}
	return results, nil
}

func (b *bench) printSection(title, method string, table *report.Table) {
	b.sections++
	fmt.Printf("\n## %s\n\n%s\n\n%s", title, method, table)
}

// output runs a program to its end and returns what it printed.
func output(ctx context.Context, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.WaitDelay = time.Second
	text, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", name, err, text)
	}
	return string(text), nil
}
