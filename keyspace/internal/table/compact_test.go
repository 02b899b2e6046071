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

func TestOnePassEmptiesTheDrainingPages(t *testing.T) {
	f := newFixture(t)
	f.fragment(rand.New(rand.NewPCG(1, 8)))
	require.Positive(t, f.heap.Stats().Draining)
	for cursor, more := uint64(0), true; more; more = cursor != 0 {
		m := f.heap.Mover()
		cursor = f.CompactSlice(&m, cursor)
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
			m := f.heap.Mover()
			cursor = f.CompactSlice(&m, cursor)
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
