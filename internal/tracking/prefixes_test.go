package tracking

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// firstOverlap tries every pair.
func firstOverlap(added, existing []string) string {
	for i, prefix := range added {
		for j, other := range slices.Concat(existing, added[i+1:]) {
			if strings.HasPrefix(prefix, other) || strings.HasPrefix(other, prefix) {
				kind := map[bool]string{true: "an existing", false: "another provided"}[j < len(existing)]
				return fmt.Sprintf("'%s' overlaps with %s prefix '%s'", prefix, kind, other)
			}
		}
	}
	return ""
}

func TestOverlapsAreThoseOfTryingEveryPair(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		var existing []string
		for range 6 {
			added := make([]string, 1+rng.IntN(4))
			for i := range added {
				added[i] = fmt.Sprintf("%06b", rng.IntN(64))[:min(rng.IntN(20), 6)]
			}
			if want := firstOverlap(added, existing); want != "" {
				require.ErrorContains(t, checkOverlap(added, existing), want)
				continue
			}
			require.NoError(t, checkOverlap(added, existing))
			if rng.IntN(10) == 0 {
				added = append(added, "")
			}
			existing = slices.Sorted(slices.Values(append(existing, added...)))
		}
	}
}
