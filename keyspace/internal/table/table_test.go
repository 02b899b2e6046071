package table

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"gyre/keyspace/internal/alloc"
)

type item struct {
	value    string
	deadline int64
}

// fixture keeps a table and a plain model in step.
type fixture struct {
	Table
	heap  *alloc.Heap
	model map[string]item
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{Table: New(), heap: alloc.NewHeap(), model: map[string]item{}}
	t.Cleanup(f.heap.Close)
	return f
}

func (f *fixture) set(key, value string, deadline int64) {
	hash := f.Hash([]byte(key))
	r := f.Find(hash, []byte(key))
	if r == 0 {
		r = NewRecord(f.heap, []byte(key), len(value), deadline)
		f.Insert(f.heap, hash, r)
	} else {
		r = f.Reshape(f.heap, hash, r, len(value), 0, deadline)
	}
	copy(r.Value(), value)
	f.model[key] = item{value, deadline}
}

func (f *fixture) delete(key string) {
	hash := f.Hash([]byte(key))
	if r := f.Find(hash, []byte(key)); r != 0 {
		f.Remove(f.heap, hash, r)
		r.Free(f.heap)
	}
	delete(f.model, key)
}

func (f *fixture) verify(t *testing.T) {
	t.Helper()
	require.NoError(t, f.Check())
	got := map[string]item{}
	for r := range f.All() {
		got[string(r.Key())] = item{string(r.Value()), r.Deadline()}
	}
	require.Equal(t, f.model, got)
	require.Len(t, f.model, f.Len())
}

func TestABucketIsOneCacheLine(t *testing.T) {
	require.EqualValues(t, bucketSize, unsafe.Sizeof(bucket{}))
}

func TestTableFollowsAModelAsItGrowsAndShrinks(t *testing.T) {
	f, rng := newFixture(t), rand.New(rand.NewPCG(2, 2))
	now := int64(1)
	for _, writes := range []int{90, 50, 2, 90, 10} {
		for range 8 {
			for range 4000 {
				key := strconv.Itoa(rng.IntN(8000))
				if rng.IntN(100) >= writes {
					f.delete(key)
					continue
				}
				deadline := []int64{NoDeadline, now + rng.Int64N(500), 1 << 62}[rng.IntN(3)]
				f.set(key, strings.Repeat(key, rng.IntN(1<<rng.IntN(8))), deadline)
			}
			now += 40
			for next, ok := f.NextDeadline(); ok && next < now; next, ok = f.NextDeadline() {
				for _, r := range f.Due(nil, now) {
					require.Less(t, r.Deadline(), now)
					f.delete(string(r.Key()))
				}
			}
			for key, it := range f.model {
				require.False(t, it.deadline != NoDeadline && it.deadline < now, "%s was not found due", key)
			}
			require.True(t, f.RandomVolatile().HasDeadline())
			f.verify(t)
		}
	}
	for key := range f.model {
		f.delete(key)
	}
	f.verify(t)
	require.Zero(t, f.heap.Stats().Used)
}

func TestScanReturnsEveryLastingKeyOnce(t *testing.T) {
	for seed := range uint64(12) {
		f, rng := newFixture(t), rand.New(rand.NewPCG(seed, 3))
		lasting := 1 << seed
		for i := range lasting {
			f.set(fmt.Sprint("lasting", i), "", NoDeadline)
		}
		seen, extra := map[string]int{}, 0
		for cursor, more := uint64(0), true; more; more = cursor != 0 {
			var records []Record
			records, cursor = f.Scan(nil, cursor, 1+rng.IntN(200))
			require.Less(t, cursor, uint64(1<<53))
			for _, r := range records {
				seen[string(r.Key())]++
			}
			for goal := rng.IntN(1 << rng.IntN(13)); extra != goal; {
				if extra < goal {
					extra++
					f.set(strconv.Itoa(extra), "", NoDeadline)
				} else {
					f.delete(strconv.Itoa(extra))
					extra--
				}
			}
		}
		for i := range lasting {
			require.Equal(t, 1, seen[fmt.Sprint("lasting", i)], "seed %d, key %d", seed, i)
		}
	}
}

func TestOverheadIsSteadyAtEverySize(t *testing.T) {
	f := newFixture(t)
	for i := 1; i <= 120_000; i++ {
		f.set(strconv.Itoa(i), "", NoDeadline)
		if i >= 40_000 && i%5000 == 0 {
			require.InDelta(t, 13.3, float64(f.Overhead())/float64(i), 1.2, "%d keys", i)
		}
	}
}

func TestRandomIsFair(t *testing.T) {
	f := newFixture(t)
	const keys, draws = 1500, 200
	for i := range keys {
		f.set(strconv.Itoa(i), "", NoDeadline)
	}
	counts := map[Record]float64{}
	for range keys * draws {
		counts[f.Random()]++
	}
	require.Len(t, counts, keys)
	chiSquare := 0.0
	for _, n := range counts {
		chiSquare += (n - draws) * (n - draws) / draws
	}
	require.Less(t, chiSquare, 1.3*keys) // eight standard deviations
}

func TestDrainReturnsAllMemory(t *testing.T) {
	f := newFixture(t)
	for i := range 5000 {
		f.set(strconv.Itoa(i), "v", int64(i))
	}
	for cursor, more := uint64(0), true; more; more = cursor != 0 {
		var records []Record
		records, cursor = f.Drain(f.heap, nil, cursor)
		for _, r := range records {
			r.Free(f.heap)
		}
	}
	require.Zero(t, f.Len())
	require.Zero(t, f.heap.Stats().Used)
}
