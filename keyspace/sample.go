package keyspace

import (
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
)

// sampleRanks yields count different numbers below n, in ascending order, every
// such set being as likely as any other. Its cost follows count, not n.
func sampleRanks(n, count int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if n > 512 && count < n/16 {
			slices.Values(sparseRanks(n, count))(yield)
			return
		}
		for rank, wanted := 0, min(count, n); wanted > 0; rank++ {
			if rand.IntN(n-rank) < wanted {
				if wanted--; !yield(rank) {
					return
				}
			}
		}
	}
}

func sparseRanks(n, count int) []int {
	picked := make(map[int]struct{}, count)
	for len(picked) < count {
		picked[rand.IntN(n)] = struct{}{}
	}
	return slices.Sorted(maps.Keys(picked))
}
