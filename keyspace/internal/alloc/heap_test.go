package alloc

import (
	"bytes"
	"math/rand/v2"
	"strconv"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func newHeap(t *testing.T) *Heap {
	h := NewHeap()
	t.Cleanup(h.Close)
	return h
}

func TestEverySizeGetsTheSmallestClassThatHoldsIt(t *testing.T) {
	for n := 1; n <= maxClassSize; n++ {
		class := classOf(n)
		require.GreaterOrEqual(t, classSize(class), n)
		if class > 0 {
			require.Less(t, classSize(class-1), n)
		}
	}
	require.Equal(t, classCount-1, classOf(maxClassSize))
	require.LessOrEqual(t, int(unsafe.Sizeof(chunk{})), headerSize)
}

// Linux on arm64 may have pages of 64 KiB, and macOS there has them of 16.
func TestBlocksKeepTheirContents(t *testing.T) {
	for _, systemPage := range []int{4 << 10, 16 << 10, 64 << 10} {
		if h := newHeap(t); systemPage >= h.systemPage {
			h.systemPage = systemPage
			t.Run(strconv.Itoa(systemPage), func(t *testing.T) { churnBlocks(t, h) })
		}
	}
}

func churnBlocks(t *testing.T, h *Heap) {
	type block struct {
		ref  Ref
		want []byte
	}
	rng := rand.New(rand.NewPCG(1, 1))
	fill := func(r Ref, n int) block {
		want := bytes.Repeat([]byte{byte(rng.Int())}, n)
		copy(r.Bytes(n), want)
		return block{r, want}
	}
	var live []block
	for step := range 40_000 {
		size := 1 + rng.IntN(1<<rng.IntN(19))
		if len(live) == 0 || rng.IntN(100) < 60-step/1000 {
			live = append(live, fill(h.Alloc(size), size))
			continue
		}
		i := rng.IntN(len(live))
		b := live[i]
		require.True(t, bytes.Equal(b.want, b.ref.Bytes(len(b.want))), "step %d", step)
		if rng.IntN(4) == 0 {
			r, kept := h.Realloc(b.ref, size), min(size, len(b.want))
			require.True(t, bytes.Equal(b.want[:kept], r.Bytes(kept)), "step %d", step)
			require.GreaterOrEqual(t, Size(r), size)
			live[i] = fill(r, size)
		} else {
			h.Free(b.ref)
			live[i], live = live[len(live)-1], live[:len(live)-1]
		}
		if step%500 == 0 {
			h.Trim(rng.IntN(1 << 20))
			require.NoError(t, h.Check())
		}
	}
	for _, b := range live {
		h.Free(b.ref)
	}
	h.Trim(h.Stats().Idle)
	require.Equal(t, Stats{}, h.Stats())
}

func TestAHugeBlockIsGivenBackInSlices(t *testing.T) {
	h := newHeap(t)
	h.Free(h.Alloc(100 << 20))
	h.Trim(1 << 20)
	require.Equal(t, 99<<20, h.Stats().Idle)
	require.NoError(t, h.Check())
}

func TestALargeBlockGrowsInPlace(t *testing.T) {
	h := newHeap(t)
	r := h.Alloc(600 << 10)
	require.Equal(t, r, h.Realloc(r, 1<<20))
	require.Equal(t, 1<<20, h.Stats().Used)
}

func TestARefusalLeavesTheHeapWhole(t *testing.T) {
	h := newHeap(t)
	r := h.Alloc(10)
	require.PanicsWithValue(t, ErrNoMemory, func() { h.Realloc(r, 1<<50) })
	require.Equal(t, 16, h.Stats().Used)
	require.NoError(t, h.Check())
}

func TestFillingKeepsLittleMoreResident(t *testing.T) {
	sizes := []int{56, 4096, 20_000, 70_000}
	fill := func(filling bool) int {
		h := newHeap(t)
		h.SetFilling(filling)
		for range 301 {
			for _, size := range sizes {
				h.Alloc(size)
			}
		}
		require.NoError(t, h.Check())
		return h.Stats().Resident
	}
	extra := fill(true) - fill(false)
	require.Positive(t, extra)
	require.LessOrEqual(t, extra, len(sizes)*fillingStep)
}
