package bitcmd

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// bitAt is the plain model: one bit at a time.
func bitAt(b []byte, offset int64) uint64 {
	if offset/8 >= int64(len(b)) {
		return 0
	}
	return uint64(b[offset/8] >> (7 - offset%8) & 1)
}

// randomBitmap has long stretches of one bit, or none.
func randomBitmap(random *rand.Rand, n int) bitmap {
	b := slices.Clip(bytes.Repeat([]byte{byte(random.IntN(2) * 0xff)}, n))
	for range min(n, []int{0, 1, 3, n}[random.IntN(4)]) {
		b[random.IntN(n)] = byte(random.Uint32())
	}
	return b
}

func TestCountAndFindMatchAPlainLoop(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 10000 {
		b := randomBitmap(random, random.IntN(200))
		to := b.bits() - random.Int64N(b.bits()+1)*random.Int64N(2)
		from := random.Int64N(to + 1)
		ones, first := 0, [2]int64{to, to}
		for at := to - 1; at >= from; at-- {
			ones += int(bitAt(b, at))
			first[bitAt(b, at)] = at
		}
		require.Equal(t, ones, b.count(from, to), "%x from %d to %d", b, from, to)
		for bit, want := range first {
			require.Equal(t, want, b.find(bit == 1, from, to), "%d in %x from %d to %d", bit, b, from, to)
		}
	}
}

func TestAFieldChangesOnlyItsOwnBits(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for range 10000 {
		f := field{offset: random.Int64N(40), width: 1 + random.UintN(64), signed: true}
		old, value := randomBitmap(random, f.bytesNeeded()+random.IntN(3)), int64(random.Uint64())>>(64-f.width)
		b, want := slices.Clone(old), make(bitmap, len(old))
		for at := range b.bits() {
			bit := bitAt(old, at)
			if below := f.offset + int64(f.width) - 1 - at; at >= f.offset && below >= 0 {
				bit = uint64(value) >> below & 1
			}
			want[at/8] |= byte(bit << (7 - at%8))
		}
		f.put(b, value)
		require.Equal(t, want, b, "%+v", f)
		require.Equal(t, value, f.get(b), "%+v", f)
	}
}

func TestAddingMatchesExactArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	for range 10000 {
		f := field{width: 1 + random.UintN(64)}
		f.signed = f.width == 64 || random.IntN(2) == 0
		size, low := new(big.Int).Lsh(big.NewInt(1), f.width), new(big.Int)
		if f.signed {
			low.Quo(size, big.NewInt(-2))
		}
		n, increment := f.fromTop(random.Uint64()), int64(random.Uint64())>>random.IntN(64)
		sum := new(big.Int).Add(big.NewInt(n), big.NewInt(increment))
		laps, above := new(big.Int).DivMod(sum.Sub(sum, low), size, new(big.Int))
		wrapped := above.Add(above, low).Int64()
		saturated := []int64{low.Int64(), wrapped, size.Add(size, low).Int64() - 1}[laps.Sign()+1]

		for policy, want := range map[overflow]int64{wrap: wrapped, saturate: saturated} {
			got, ok := f.add(n, increment, policy)
			require.True(t, ok)
			require.Equal(t, want, got, "%+v: %d + %d", f, n, increment)
		}
		_, ok := f.add(n, increment, fail)
		require.Equal(t, laps.Sign() == 0, ok)
	}
}

func TestCombineMatchesAPlainLoop(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	for _, tc := range []struct {
		first, rest operator
		sources     int
		plain       func(b [3]byte) byte
	}{
		{assign, and, 3, func(b [3]byte) byte { return b[0] & b[1] & b[2] }},
		{assign, or, 3, func(b [3]byte) byte { return b[0] | b[1] | b[2] }},
		{assign, xor, 3, func(b [3]byte) byte { return b[0] ^ b[1] ^ b[2] }},
		{invert, nil, 1, func(b [3]byte) byte { return ^b[0] }},
	} {
		for round := range 60 {
			sources, longest := make([][]byte, tc.sources), 0
			for i := range sources {
				sources[i] = randomBitmap(random, random.IntN([]int{10, 200, 50000}[round%3]))
				longest = max(longest, len(sources[i]))
			}
			want, got := make([]byte, longest), make([]byte, longest)
			for at := range want {
				var column [3]byte
				for i, src := range sources {
					if at < len(src) {
						column[i] = src[at]
					}
				}
				want[at] = tc.plain(column)
			}
			combine(got, sources, tc.first, tc.rest)
			require.Equal(t, want, got)
		}
	}
}
