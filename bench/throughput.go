package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

// workload is one row of a throughput table.
type workload struct {
	command  []string
	clients  int
	pipeline int
}

func (w workload) name() string { return fmt.Sprintf("%s P%d", w.command[0], w.pipeline) }

// sample is one server's turn in one round.
type sample struct {
	requests       int
	rate           float64 // requests a second
	p50, p99, p999 time.Duration
	cpu            time.Duration // the server's
}

func (s sample) perSecond() float64 { return s.rate }
func (s sample) cpuEach() float64   { return s.cpu.Seconds() / float64(s.requests) }
func (s sample) busy() float64      { return s.cpuEach() * s.rate }

// A driver applies a workload for about -time and fills in all of a sample but its cpu.
type driver func(*server.Server, workload) (sample, error)

// comparison is a table of workloads, each run in interleaved rounds on servers filled with strings.
type comparison struct {
	title     string
	method    string
	workloads []workload
	prepare   func(*server.Server, workload) error // unmeasured, before a workload's rounds; may be nil
	drive     driver
}

func (b *bench) compare(ctx context.Context, c comparison) error {
	chosen := slices.DeleteFunc(slices.Clone(c.workloads), func(w workload) bool { return !b.rows.MatchString(w.name()) })
	if len(chosen) == 0 {
		return nil
	}
	return b.withAll(ctx, func(servers []*server.Server) error {
		for _, s := range servers {
			if _, err := fill(ctx, s, setCommand(), 0, b.keys); err != nil {
				return fmt.Errorf("%s: %w", s.Name, err)
			}
		}
		table := report.NewTable(2, "test", "server", "requests/s", "ratio (range)",
			"CPU µs/request", "server busy", "p50 µs", "p99 µs", "p99.9 µs")
		for _, w := range chosen {
			samples, err := c.measure(b.rounds, servers, w)
			if err != nil {
				return fmt.Errorf("%s: %w", w.name(), err)
			}
			for i, s := range servers {
				table.Add(append([]string{w.name(), s.Name}, summarize(samples[i], samples[0])...)...)
			}
		}
		b.printSection(c.title, fmt.Sprintf("%s\n%s %s. P is the pipeline depth. Medians of %d rounds of %v.",
			c.method, report.Count(b.keys), stringShape, b.rounds, b.duration), table)
		return nil
	})
}

func (c comparison) measure(rounds int, servers []*server.Server, w workload) ([][]sample, error) {
	if c.prepare != nil {
		for _, s := range servers {
			if err := c.prepare(s, w); err != nil {
				return nil, fmt.Errorf("%s: %w", s.Name, err)
			}
		}
	}
	return interleave(rounds, servers, func(s *server.Server) (sample, error) {
		var result sample
		cpu, err := s.Busy(func() (err error) {
			result, err = c.drive(s, w)
			return err
		})
		result.cpu = cpu
		return result, err
	})
}

// summarize returns the numeric cells for one server's rounds.
func summarize(samples, baseline []sample) []string {
	median := func(figure func(sample) float64) float64 { return report.Median(figures(samples, figure)) }
	return []string{
		report.Count(int(median(sample.perSecond))),
		report.Ratio(figures(samples, sample.perSecond), figures(baseline, sample.perSecond)),
		report.Fixed(1e6*median(sample.cpuEach), 3),
		report.Fixed(100*median(sample.busy), 0) + "%",
		report.Fixed(1e6*median(func(s sample) float64 { return s.p50.Seconds() }), 0),
		report.Fixed(1e6*median(func(s sample) float64 { return s.p99.Seconds() }), 0),
		report.Fixed(1e6*median(func(s sample) float64 { return s.p999.Seconds() }), 0),
	}
}

func figures[T any](samples []T, figure func(T) float64) []float64 {
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = figure(s)
	}
	return values
}
