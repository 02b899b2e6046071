package keyspace

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// compactLarge does a slice of largeKey, with its record and its body's own block.
func compactLarge(ks *Keyspace, at cursor) (next cursor, blocks int) {
	for within, more := uint64(0), true; more; more = within != 0 {
		mover := ks.heap.Mover()
		within = ks.DB(0).keys.CompactSlice(&mover, within)
	}
	r := ks.DB(0).Inspect(largeKey).record
	setBodyRef(r, ks.heap.Move(bodyRef(r)))
	return bodyOf(r).Compact(ks.heap, at)
}

// changeAlike makes the same few changes in each keyspace.
func changeAlike(rng *rand.Rand, kind largeKind, keyspaces ...*Keyspace) {
	for range rng.IntN(40) {
		change, n := []func(Entry, int){kind.add, kind.remove}[rng.IntN(2)], rng.IntN(largeLen*5/4)
		for _, ks := range keyspaces {
			change(ks.DB(0).Write(largeKey), n)
		}
	}
}

func TestOnePassInSmallSlicesEmptiesTheDrainingPages(t *testing.T) {
	forEachLargeKind(t, func(t *testing.T, kind largeKind) {
		ks := newFragmented(t, kind, pickPages)
		for at, more := (cursor{}), true; more; more = at != (cursor{}) {
			var blocks int
			at, blocks = compactLarge(ks, at)
			require.Less(t, blocks, 512)
		}
		require.Zero(t, ks.heap.Stats().Draining)
		requireTwins(t, newTwin(t, kind), ks)
	})
}

func TestCompactingABodyAllocatesNothing(t *testing.T) {
	forEachLargeKind(t, func(t *testing.T, kind largeKind) {
		ks, at := newFragmented(t, kind, pickPages), cursor{}
		require.Zero(t, testing.AllocsPerRun(10, func() { at, _ = compactLarge(ks, at) }))
	})
}

func TestASmallBodyIsCompactedInOneSlice(t *testing.T) {
	forEachLargeKind(t, func(t *testing.T, kind largeKind) {
		ks := newKeyspace(t)
		ks.SetLimits(Limits{ListSize: 4})
		for n := range 20 {
			kind.add(ks.DB(0).Write(largeKey), n)
		}
		next, _ := compactLarge(ks, cursor{})
		require.Zero(t, next)
	})
}

func TestValuesMayChangeBetweenSlicesAndTakeAnyCursor(t *testing.T) {
	forEachLargeKind(t, func(t *testing.T, kind largeKind) {
		ks, twin, rng := newFragmented(t, kind, pickPages), newTwin(t, kind), rand.New(rand.NewPCG(6, 6))
		var at cursor
		for step := range 300 {
			if step > 30 && rng.IntN(3) == 0 {
				at[rng.IntN(len(at))] = rng.Uint64() >> []int{0, 16, 51, 60, 64}[rng.IntN(5)]
			}
			at, _ = compactLarge(ks, at)
			changeAlike(rng, kind, ks, twin)
			if step%60 == 10 {
				requireTwins(t, twin, ks)
			}
		}
		requireTwins(t, twin, ks)
		require.Positive(t, ks.heap.Moves())
	})
}

func TestAListIsCompactedOnWhenItsPlaceIsRemoved(t *testing.T) {
	kind := largeKinds[slices.IndexFunc(largeKinds, func(k largeKind) bool { return k.name == "list" })]
	ks := newFragmented(t, kind, pickPages)
	at, _ := compactLarge(ks, cursor{})
	(&List{ks.DB(0).Write(largeKey)}).Drop(ListHead, largeLen/2)
	require.NoError(t, ks.Check())
	for at != (cursor{}) {
		at, _ = compactLarge(ks, at)
	}
	require.Zero(t, ks.heap.Stats().Draining)
}
