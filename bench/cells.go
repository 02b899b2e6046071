package main

import (
	"time"

	"gyre/bench/internal/report"
)

// How the tables write their units.

func mebibytes(bytes int) string   { return report.Fixed(float64(bytes)/(1<<20), 1) }
func each(bytes, count int) string { return report.Fixed(float64(bytes)/float64(count), 1) }
func percent(share float64) string { return report.Fixed(100*share, 2) + "%" }

func milliseconds(d time.Duration) string { return report.Fixed(1e3*d.Seconds(), 2) }

// times writes a ratio, or nothing if the baseline is too small to have been measured.
func times(value, baseline int) string {
	if baseline <= 0 {
		return ""
	}
	return report.Fixed(float64(value)/float64(baseline), 2) + "x"
}
