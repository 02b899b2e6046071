package config

import (
	"fmt"
	"slices"
	"strings"
)

// unknown returns the error for a directive that has no meaning in Redis either.
func (t table) unknown(name string) error {
	const bad refusal = "Bad directive or wrong number of arguments"
	if nearest := t.nearest(name); nearest != "" {
		return fmt.Errorf("%w; did you mean %s?", bad, nearest)
	}
	return bad
}

// nearest returns the name that is the fewest edits away, or nothing if half of
// the letters would have to change.
func (t table) nearest(name string) (best string) {
	const longest = 64
	name, _, _ = strings.Cut(strings.ToLower(name[:min(len(name), longest)]), "=") // as in port=6379
	known := []string{"include", "user", "rename-command"}
	for _, s := range t {
		known = append(known, s.names()...)
	}
	least := (len(name) + 1) / 2
	for _, candidate := range known {
		if n := editDistance(name, candidate); n < least {
			best, least = candidate, n
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	var above, twoAbove []int
	for i := range len(a) {
		twoAbove, above = above, slices.Clone(row)
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = min(above[j], above[j+1], row[j]) + 1
			if a[i] == b[j] {
				row[j+1] = above[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], twoAbove[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
