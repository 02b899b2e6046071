package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// checkChart refuses a -chart that is bound to fail, before minutes are spent on measuring.
func (o *options) checkChart() error {
	if !slices.ContainsFunc(o.suites, func(s suite) bool { return slices.Contains([]string{"speed", "unpipelined", "commands"}, s.name) }) {
		return errors.New("-chart needs the speed, unpipelined or commands suite")
	}
	if info, err := os.Stat(o.chartFile); err == nil && info.IsDir() {
		return fmt.Errorf("-chart: %s is a folder", o.chartFile)
	}
	if _, err := os.Stat(filepath.Dir(o.chartFile) + "/"); err != nil {
		return fmt.Errorf("-chart: %w", err)
	}
	return nil
}

// plot adds a bar for Gyre's throughput, from samples by server and round.
func (b *bench) plot(group, row string, samples [][]sample) {
	b.chart.Add(group, row, ratio(samples[len(samples)-1], samples[0], sample.perSecond))
}

func (b *bench) writeChart() error {
	if b.chart.Empty() {
		return fmt.Errorf("no row of the chart matches -run %q", b.rows)
	}
	return os.WriteFile(b.chartFile, []byte(b.chart.SVG("Gyre's throughput relative to "+b.programs[0].Name)), 0o666)
}
