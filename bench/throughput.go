package main

import (
	"context"
	"fmt"
	"slices"

	"gyre/bench/internal/load"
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

// A driver applies a workload for about -time and fills in all of a sample but its cpu.
type driver func(*server.Server, workload) (sample, error)

// lightLoad drives a server with the built-in generator.
func (b *bench) lightLoad(ctx context.Context) driver {
	return func(s *server.Server, w workload) (sample, error) {
		return takeSample(ctx, s, load.Spec{
			Command: w.command, Clients: w.clients, Pipeline: w.pipeline, Count: b.keys, Duration: b.duration,
		})
	}
}

// comparison is a table of workloads, each run in interleaved rounds on servers filled with strings.
type comparison struct {
	title     string
	method    string
	workloads []workload
	prepare   func(*server.Server, workload) error // unmeasured, before a workload's rounds; may be nil
	drive     driver
	plotted   bool // by -chart
}

func (b *bench) compare(ctx context.Context, c comparison) error {
	chosen := slices.DeleteFunc(slices.Clone(c.workloads), func(w workload) bool { return !b.rows.MatchString(w.name()) })
	if len(chosen) == 0 {
		return nil
	}
	return b.withAll(ctx, func(servers []*server.Server) error {
		if err := fillAll(ctx, servers, setCommand(), b.keys); err != nil {
			return err
		}
		table := report.NewTable(2, "test", "server", "requests/s", "ratio (range)",
			"CPU µs/request", "server busy", "p50 µs", "p99 µs", "p99 ratio (range)", "p99.9 µs")
		for _, w := range chosen {
			samples, err := c.measure(b.rounds, servers, w)
			if err != nil {
				return fmt.Errorf("%s: %w", w.name(), err)
			}
			if c.plotted {
				b.plot(c.title+" (P is the pipeline depth)", w.name(), samples)
			}
			for i, s := range servers {
				table.Add(append([]string{w.name(), s.Name}, summarize(samples[i], samples[0])...)...)
			}
		}
		b.printSection(c.title, fmt.Sprintf("%s\n%s %s. P is the pipeline depth. Medians of %d rounds of %v.\nA lower p99 ratio is better.",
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
		return withCPU(s, func() (sample, error) { return c.drive(s, w) })
	})
}

// summarize returns the numeric cells for one server's rounds.
func summarize(samples, baseline []sample) []string {
	micros := func(figure func(sample) float64) string { return report.Fixed(1e6*median(samples, figure), 0) }
	return []string{
		report.Count(int(median(samples, sample.perSecond))), ratio(samples, baseline, sample.perSecond).String(),
		report.Fixed(1e6*median(samples, sample.cpuEach), 3), report.Fixed(100*median(samples, sample.busy), 0) + "%",
		micros(func(s sample) float64 { return s.p50.Seconds() }),
		micros(sample.tail), ratio(samples, baseline, sample.tail).String(),
		micros(func(s sample) float64 { return s.p999.Seconds() }),
	}
}

// newCostTable starts a table for the cells of summarizeCost.
func newCostTable() *report.Table {
	return report.NewTable(2, "test", "server", "requests/s", "ratio (range)", "CPU µs/request", "CPU ratio (range)", "server busy")
}

// summarizeCost is like summarize, but compares CPU time and leaves out latency.
func summarizeCost(samples, baseline []sample) []string {
	return []string{
		report.Count(int(median(samples, sample.perSecond))), ratio(samples, baseline, sample.perSecond).String(),
		report.Fixed(1e6*median(samples, sample.cpuEach), 3), ratio(samples, baseline, sample.cpuEach).String(),
		report.Fixed(100*median(samples, sample.busy), 0) + "%",
	}
}
