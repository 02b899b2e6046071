package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"gyre/bench/internal/load"
	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

// valueSet is the data for the rows of one size of value.
type valueSet struct {
	name       string
	size, keys int
}

// valueSets has fewer keys for larger values, so that none is much over 200 MB in a full-size run.
func (b *bench) valueSets() []valueSet {
	return []valueSet{{"32B", valueSize, b.keys}, {"1KB", 1 << 10, b.scaled(200_000)}, {"100KB", 100 << 10, b.scaled(2000)}}
}

func (v valueSet) setCommand() []string {
	return []string{"SET", stringKey, strings.Repeat("x", v.size)}
}

// unpipelinedRow is one row of the unpipelined suite.
type unpipelinedRow struct {
	name string
	spec load.Spec
}

// unpipelinedTimes returns the length of a turn, and of the warm-up before it.
func (b *bench) unpipelinedTimes() (turn, warmUp time.Duration) {
	return b.duration / 2, b.duration / 10
}

// unpipelinedRows returns the rows for a set of values that -run chooses.
func (b *bench) unpipelinedRows(v valueSet) (rows []unpipelinedRow) {
	turn, warmUp := b.unpipelinedTimes()
	for _, clients := range []int{1, 50, 1000} {
		for _, command := range [][]string{getCommand(), v.setCommand()} {
			if name := fmt.Sprintf("%s %s c%d", command[0], v.name, clients); b.rows.MatchString(name) {
				rows = append(rows, unpipelinedRow{name, load.Spec{
					Command: command, Clients: clients, Pipeline: 1, Count: v.keys, Duration: turn, WarmUp: warmUp,
				}})
			}
		}
	}
	return rows
}

func unpipelinedSuite(ctx context.Context, b *bench) error {
	table := report.NewTable(2, "test", "server", "requests/s", b.programs[0].Name+" requests/s", "ratio (range)", "p99 ratio (range)")
	var data []string
	for _, v := range b.valueSets() {
		rows := b.unpipelinedRows(v)
		if len(rows) == 0 {
			continue
		}
		data = append(data, fmt.Sprintf("%s × %s", report.Count(v.keys), report.Count(v.size)))
		err := b.withAll(ctx, func(servers []*server.Server) error {
			if err := fillAll(ctx, servers, v.setCommand(), v.keys); err != nil {
				return err
			}
			for _, row := range rows {
				if err := row.measure(ctx, b, table, servers); err != nil {
					return fmt.Errorf("%s: %w", row.name, err)
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if len(data) == 0 {
		return nil
	}
	turn, warmUp := b.unpipelinedTimes()
	b.printSection("Unpipelined", fmt.Sprintf("Each client of the light load sends one request at a time, for a random key; c is the number of clients.\n"+
		"Each size of value has fresh servers, which hold, as keys × bytes: %s.\n"+
		"Clients connect and warm up for %v off the clock. They drop a 100 KB reply in the kernel, without copying it;\n"+
		"a 100 KB SET costs them one copy, which can make them the limit. Medians of %d rounds of %v. A lower p99 ratio is better.",
		strings.Join(data, ", then "), warmUp, b.rounds, turn), table)
	return nil
}

// measure adds a line for each server but the baseline.
func (r unpipelinedRow) measure(ctx context.Context, b *bench, table *report.Table, servers []*server.Server) error {
	samples, err := interleave(b.rounds, servers, func(s *server.Server) (sample, error) { return takeSample(ctx, s, r.spec) })
	if err != nil {
		return err
	}
	b.plot("Unpipelined (c is the number of clients)", r.name, samples)
	for i := 1; i < len(servers); i++ {
		table.Add(append([]string{r.name, servers[i].Name}, summarizeUnpipelined(samples[i], samples[0])...)...)
	}
	return nil
}

// summarizeUnpipelined returns the numeric cells for one server's rounds.
func summarizeUnpipelined(samples, baseline []sample) []string {
	return []string{
		report.Count(int(median(samples, sample.perSecond))), report.Count(int(median(baseline, sample.perSecond))),
		ratio(samples, baseline, sample.perSecond).String(), ratio(samples, baseline, sample.tail).String(),
	}
}
