// Package report sums up measurements and prints them as Markdown.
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

// Ratio divides each round's value by the baseline's from the same round, which cancels slow
// drift of the machine, and returns the median and the range, as in "2.10x (1.95-2.31)".
func Ratio(values, baseline []float64) string {
	ratios := make([]float64, len(values))
	for round := range values {
		ratios[round] = values[round] / baseline[round]
	}
	return fmt.Sprintf("%.2fx (%.2f-%.2f)", Median(ratios), slices.Min(ratios), slices.Max(ratios))
}
