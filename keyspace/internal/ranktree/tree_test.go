package ranktree

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

// fixture is a tree that must leave its heap empty.
type fixture struct {
	Tree
	heap *alloc.Heap
	made int
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{heap: alloc.NewHeap()}
	t.Cleanup(func() {
		defer f.heap.Close()
		require.NoError(t, f.Check())
		for _, it := range slices.Collect(f.Range(0, f.Len(), false)) {
			it.Record.Free(f.heap)
		}
		require.Equal(t, f.heap.Stats().Used, f.Size())
		for done := false; !done; {
			before := f.Size()
			done = f.Release(f.heap)
			require.LessOrEqual(t, before-f.Size(), releaseSlice*branchSize)
		}
		require.Zero(t, f.heap.Stats().Used)
	})
	return f
}

func (f *fixture) add(score float64) Item {
	f.made++
	it := Item{score, table.NewRecord(f.heap, []byte(strconv.Itoa(f.made)), 0, table.NoDeadline)}
	f.Insert(f.heap, it)
	return it
}

func compare(a, b Item) int {
	return cmp.Or(cmp.Compare(a.Score, b.Score), bytes.Compare(a.Record.Key(), b.Record.Key()))
}

func TestTreeFollowsASortedSlice(t *testing.T) {
	for name, score := range map[string]func(rng *rand.Rand, step int) int{
		"random":  func(rng *rand.Rand, _ int) int { return rng.Int() },
		"tied":    func(rng *rand.Rand, _ int) int { return rng.IntN(3) },
		"rising":  func(_ *rand.Rand, step int) int { return step },
		"falling": func(_ *rand.Rand, step int) int { return -step },
	} {
		t.Run(name, func(t *testing.T) {
			f, rng := newFixture(t), rand.New(rand.NewPCG(1, 2))
			var model []Item
			tallest := 0
			for step := 0; step < 20_000 || len(model) > 0; step++ {
				if len(model) == 0 || step < 20_000 && rng.IntN(8) > 0 {
					it := f.add(float64(score(rng, step)))
					at, _ := slices.BinarySearchFunc(model, it, compare)
					model, tallest = slices.Insert(model, at, it), max(tallest, f.root.height())
				} else {
					model = f.removeSome(t, rng, model)
				}
				if step%97 == 0 || len(model) < 100 {
					f.compareWith(t, rng, model)
				}
			}
			require.GreaterOrEqual(t, tallest, 2)
		})
	}
}

func (f *fixture) removeSome(t *testing.T, rng *rand.Rand, model []Item) []Item {
	from := []int{0, len(model) - 1, rng.IntN(len(model))}[rng.IntN(3)]
	if rng.IntN(10) > 0 {
		f.Remove(f.heap, model[from])
		model[from].Record.Free(f.heap)
		return slices.Delete(model, from, from+1)
	}
	to, next := min(from+rng.IntN(1<<rng.IntN(8)), len(model)), from
	f.RemoveRange(f.heap, from, to, func(r table.Record) {
		require.Equal(t, model[next].Record, r)
		r.Free(f.heap)
		next++
	})
	require.Equal(t, to, next)
	return slices.Delete(model, from, to)
}

func (f *fixture) compareWith(t *testing.T, rng *rand.Rand, model []Item) {
	require.NoError(t, f.Check())
	require.Equal(t, len(model), f.Len())
	if len(model) == 0 {
		return
	}
	from := rng.IntN(len(model))
	require.Equal(t, model[from], f.At(from))
	require.Equal(t, from, f.Rank(model[from]))
	require.Equal(t, from, f.Count(func(it Item) bool { return compare(it, model[from]) < 0 }))

	to := from + 1 + rng.IntN(len(model)-from)
	backwards := slices.Collect(f.Range(from, to, true))
	slices.Reverse(backwards)
	require.True(t, slices.Equal(model[from:to], backwards))
	require.True(t, slices.Equal(model[from:to], slices.Collect(f.Range(from, to, false))))
}

func TestSharingKeepsNodesFull(t *testing.T) {
	const items = 50_000
	rng := rand.New(rand.NewPCG(3, 4))
	random, rising := newFixture(t), newFixture(t)
	for i := range items {
		random.add(rng.Float64())
		rising.add(float64(i))
	}
	require.Less(t, random.Size(), items*20)
	require.Less(t, rising.Size(), items*18)
}

func TestCheckFindsDamage(t *testing.T) {
	f := newFixture(t)
	for i := range 100 {
		f.add(float64(i))
	}
	l := f.root.link(1)
	l.count++
	require.ErrorContains(t, f.Check(), "does not describe its child")
	l.count--

	was := l.child.item(1).get()
	l.child.item(1).set(Item{-1, was.Record})
	require.ErrorContains(t, f.Check(), "out of order")
	l.child.item(1).set(was)
}
