package elastic

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMapFollowsAModelAndStaysDense(t *testing.T) {
	var m Map[int, int]
	model := map[int]int{}
	rng := rand.New(rand.NewPCG(1, 1))
	for step := range 30_000 {
		if key, growing := rng.IntN(1000), step/5000%2 == 0; growing {
			m.Set(key, step)
			model[key] = step
		} else {
			m.Delete(key)
			delete(model, key)
		}
		key := rng.IntN(1000)
		require.Equal(t, model[key], m.Get(key))
		require.Equal(t, len(model), m.Len())
		require.Less(t, m.peak, max(leastPeak, sparseness*m.Len()))
	}
	require.Equal(t, slices.Sorted(maps.Keys(model)), slices.Sorted(m.Keys()))
}

func TestAWalkSkipsWhatIsDeletedAfterAShrink(t *testing.T) {
	var m Map[int, bool]
	for key := range 1000 {
		m.Set(key, true)
	}
	var seen []int
	for key := range m.Keys() {
		if seen = append(seen, key); len(seen) == 1 {
			for other := range 998 {
				m.Delete((key + other) % 1000)
			}
		}
	}
	require.ElementsMatch(t, []int{seen[0], (seen[0] + 998) % 1000, (seen[0] + 999) % 1000}, seen)
}
