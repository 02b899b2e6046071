package lzf

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	c := Compressor{start: 1<<32 - 100_000} // the positions wrap on the way
	for range 500 {
		src := make([]byte, 1+random.IntN(1<<random.IntN(16)))
		letters := 1 << random.IntN(9)
		for i := range src {
			src[i] = byte(random.IntN(letters))
		}
		dst := make([]byte, 2*len(src))
		n := c.Compress(dst, src)
		back := make([]byte, len(src))
		require.True(t, Decompress(back, dst[:n]))
		require.Equal(t, src, back)
		require.Equal(t, len(src), Size(dst[:n]))

		require.Equal(t, n, c.Compress(dst[:n], src), "earlier inputs make no difference")
		require.Zero(t, c.Compress(dst[:n-1], src))
	}
}

func TestRepetitionShrinks(t *testing.T) {
	var c Compressor
	dst := make([]byte, 200)
	assert.Equal(t, "\x00a\xe0\x16\x00", string(dst[:c.Compress(dst, bytes.Repeat([]byte("a"), 32))]))
	assert.NotZero(t, c.Compress(dst, bytes.Repeat([]byte("abc"), 3000)))
}

func TestDamageIsRefused(t *testing.T) {
	for name, src := range map[string]string{
		"too few bytes":          "\x02abc",
		"too many literals":      "\x04abcde",
		"too long a match":       "\x00a\x40\x00",
		"literals cut short":     "\x03abc",
		"no distance":            "\x00a\x20",
		"no length":              "\x00a\xe0",
		"match before the start": "\x00a\x20\x01",
	} {
		assert.False(t, Decompress(make([]byte, 4), []byte(src)), name)
	}
	assert.True(t, Decompress(make([]byte, 4), []byte("\x00a\x20\x00")))
}
