package backlog

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestHoldsTheEndOfTheStream(t *testing.T) {
	const first = 12345
	source := rand.NewChaCha8([32]byte{1})
	rng, b := rand.New(source), New(first)
	var stream []byte
	for range 1000 {
		part := make([]byte, []int{0, 1, rng.IntN(100), blockSize, rng.IntN(3 * blockSize)}[rng.IntN(5)])
		_, _ = source.Read(part)
		b.Append(part)
		stream = append(stream, part...)
		require.EqualValues(t, first+len(stream), b.end)

		if before := b.Start(); rng.IntN(3) == 0 {
			needed := before + rng.Int64N(b.end-before+1)
			b.Trim(needed)
			require.LessOrEqual(t, b.Start(), needed)
			require.Less(t, needed-b.Start(), int64(blockSize))
		}
		from := b.Start() + rng.Int64N(b.end-b.Start()+1)
		n := rng.IntN(int(b.end-from) + 1)
		require.Equal(t, "x"+string(stream[from-first:][:n]), string(b.Copy([]byte("x"), from, n)))
		require.Less(t, b.Memory()-(b.end-b.Start()), int64(blockSize))
	}
}

func TestASteadyStreamReusesItsBlocks(t *testing.T) {
	b, part := New(0), make([]byte, blockSize)
	b.Append(part)
	used := b.blocks[0]
	b.Trim(b.end)
	b.Append(part)
	assert.Same(t, used, b.blocks[0])
}
