// Package report sums up measurements and sets them out as Markdown tables and an SVG chart.
package report

import (
	"fmt"
	"slices"
)

// Median returns the median of one or more values.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Spread is the median and the range of the rounds' ratios.
type Spread struct{ Median, Low, High float64 }

// Compare divides each round's value by the baseline's from the same round, which cancels slow
// drift of the machine.
func Compare(values, baseline []float64) Spread {
	ratios := make([]float64, len(values))
	for round := range values {
		ratios[round] = values[round] / baseline[round]
	}
	return Spread{Median(ratios), slices.Min(ratios), slices.Max(ratios)}
}

// String writes a spread as in "2.10x (1.95-2.31)".
func (s Spread) String() string { return fmt.Sprintf("%.2fx (%.2f-%.2f)", s.Median, s.Low, s.High) }

// Ratio is [Compare] as a table's cell.
func Ratio(values, baseline []float64) string { return Compare(values, baseline).String() }
