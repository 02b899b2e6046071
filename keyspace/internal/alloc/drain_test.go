package alloc

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// marked is a block that is full of one byte.
type marked struct {
	ref  Ref
	mark byte
}

func newMarked(h *Heap, rng *rand.Rand) marked {
	b := marked{h.Alloc([]int{8, 72, 72, 300, 1000, 5000}[rng.IntN(6)]), byte(rng.Int())}
	copy(b.ref.Bytes(Size(b.ref)), bytes.Repeat([]byte{b.mark}, Size(b.ref)))
	return b
}

func requireMarks(t *testing.T, h *Heap, blocks []marked) {
	require.NoError(t, h.Check())
	require.Len(t, blocks, h.Stats().Blocks)
	for _, b := range blocks {
		require.Equal(t, Size(b.ref), bytes.Count(b.ref.Bytes(Size(b.ref)), []byte{b.mark}))
	}
}

// sparseBlocks returns the fifth that is left of many blocks.
func sparseBlocks(h *Heap, rng *rand.Rand) []marked {
	blocks := make([]marked, 20_000)
	for i := range blocks {
		blocks[i] = newMarked(h, rng)
	}
	return slices.DeleteFunc(blocks, func(b marked) bool {
		freed := rng.IntN(5) > 0
		if freed {
			h.Free(b.ref)
		}
		return freed
	})
}

func pickAll(h *Heap) {
	h.StartDraining()
	for more := true; more; {
		more = h.PickPages()
	}
}

func TestMovingEveryBlockEmptiesThePickedPages(t *testing.T) {
	h := newHeap(t)
	blocks := sparseBlocks(h, rand.New(rand.NewPCG(1, 9)))
	before, promised := h.Stats(), h.Reclaimable()
	require.Greater(t, promised, before.Resident/2)
	pickAll(h)
	moves := 0
	for i, b := range blocks {
		due := Draining(b.ref)
		blocks[i].ref = h.Move(b.ref)
		require.Equal(t, due, blocks[i].ref != b.ref)
		require.False(t, Draining(blocks[i].ref))
		if due {
			moves++
		}
	}
	requireMarks(t, h, blocks)
	require.EqualValues(t, moves, h.Moves())
	require.Zero(t, h.Stats().Draining)
	require.Equal(t, before.Used, h.Stats().Used)
	h.Trim(h.Stats().Idle)
	require.Greater(t, before.Resident-h.Stats().Resident, promised*3/4)
}

func TestStoppingPutsDrainingPagesBackToUse(t *testing.T) {
	h := newHeap(t)
	blocks := sparseBlocks(h, rand.New(rand.NewPCG(2, 9)))
	before, reclaimable := h.Stats(), h.Reclaimable()
	pickAll(h)
	require.Positive(t, h.Stats().Draining)
	h.StopDraining()
	require.Equal(t, before, h.Stats())
	require.Equal(t, reclaimable, h.Reclaimable())
	requireMarks(t, h, blocks)
}

func TestBlocksComeAndGoWhilePagesDrain(t *testing.T) {
	h, rng := newHeap(t), rand.New(rand.NewPCG(3, 9))
	blocks := sparseBlocks(h, rng)
	for step := range 60_000 {
		if step%3000 == 0 {
			requireMarks(t, h, blocks)
			h.StopDraining()
			h.StartDraining()
		}
		switch i, dice := rng.IntN(len(blocks)), rng.IntN(100); {
		case dice == 0:
			h.PickPages()
			h.Trim(rng.IntN(1 << 20))
		case dice < 20:
			blocks = append(blocks, newMarked(h, rng))
			require.False(t, Draining(blocks[len(blocks)-1].ref))
		case dice < 42:
			h.Free(blocks[i].ref)
			blocks = slices.Delete(blocks, i, i+1)
		default:
			blocks[i].ref = h.Move(blocks[i].ref)
		}
	}
	requireMarks(t, h, blocks)
	require.Positive(t, h.Moves())
}

func TestAMoverIsSpentSoonerByLargeBlocks(t *testing.T) {
	h := newHeap(t)
	blocks := sparseBlocks(h, rand.New(rand.NewPCG(4, 9)))
	pickAll(h)
	m, copied := h.Mover(), 0
	for _, b := range blocks {
		if Draining(b.ref) && Size(b.ref) > 4096 && !m.Spent() {
			copied += Size(m.Move(b.ref))
		}
	}
	require.True(t, m.Spent())
	require.Less(t, copied, 128<<10)
}
