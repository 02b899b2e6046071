package table

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const sparseKeys = 12_000

func (f *fixture) setRandom(rng *rand.Rand, n int) {
	key := strconv.Itoa(n)
	f.set(key, strings.Repeat(key, rng.IntN(20)), []int64{NoDeadline, 1 + rng.Int64N(500)}[rng.IntN(2)])
}

// fragment grows the table, takes most of it away, and picks pages to drain.
func (f *fixture) fragment(rng *rand.Rand) {
	for n := range sparseKeys {
		f.setRandom(rng, n)
	}
	for n := range sparseKeys {
		if rng.IntN(6) > 0 {
			f.delete(strconv.Itoa(n))
		}
	}
	f.heap.StopDraining()
	f.heap.StartDraining()
	for more := true; more; {
		more = f.heap.PickPages()
	}
}

func TestCompactPassesEveryRecordAndReportsEveryMove(t *testing.T) {
	f := newFixture(t)
	f.fragment(rand.New(rand.NewPCG(1, 8)))
	require.Positive(t, f.heap.Stats().Draining)
	places := map[string]Record{}
	for r := range f.All() {
		places[string(r.Key())] = r
	}
	var records []Record
	for cursor, more := uint64(0), true; more; more = cursor != 0 {
		records, cursor = f.Compact(f.heap, records, cursor, func(old, r Record) {
			require.Equal(t, places[string(r.Key())], old)
			require.Equal(t, old.Value(), r.Value())
			places[string(old.Key())] = r
		})
	}
	require.Len(t, records, f.Len())
	for _, r := range records {
		require.Equal(t, places[string(r.Key())], r)
	}
	require.Zero(t, f.heap.Stats().Draining)
	f.verify(t)
}

func TestTableFollowsAModelWhileItIsCompacted(t *testing.T) {
	f, rng := newFixture(t), rand.New(rand.NewPCG(2, 8))
	for range 5 {
		f.fragment(rng)
		moves, cursor := f.heap.Moves(), uint64(0)
		for range 60 {
			if m := f.heap.Mover(); rng.IntN(2) == 0 {
				cursor = f.CompactSlice(&m, cursor)
			} else {
				_, cursor = f.Compact(f.heap, nil, cursor, nil)
			}
			if rng.IntN(10) == 0 {
				cursor = rng.Uint64()
			}
			for range 50 {
				f.setRandom(rng, rng.IntN(sparseKeys))
				f.delete(strconv.Itoa(rng.IntN(sparseKeys)))
			}
		}
		require.Greater(t, f.heap.Moves(), moves)
		require.NoError(t, f.heap.Check())
		f.verify(t)
	}
}
