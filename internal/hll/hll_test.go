package hll

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sparse returns a sketch with the given runs, which need not be sound.
func sparse(runs string) Sketch { return Sketch(empty[:headerSize] + runs) }

func ranksOf(t *testing.T, s Sketch) []uint8 {
	t.Helper()
	_, err := Open(s)
	require.NoError(t, err)
	var u Union
	require.NoError(t, u.Include(s))
	return u.Ranks()
}

// Registers are drawn from a few, at both ends, so that runs meet, split and join.
func TestRegistersMatchAPlainArray(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		limit, spread, topRank := random.Int64N(900), 2<<random.IntN(indexBits), []int{2, 5, 32, maxRank}[seed%4]
		want := make([]uint8, registers)
		var e Editor
		e.Begin(nil, limit)
		for step := range 600 {
			index, rank := (registers-spread/2+random.IntN(spread))%registers, uint8(1+random.IntN(topRank))
			changed, err := e.raise(index, rank)
			require.NoError(t, err)
			require.Equal(t, rank > want[index], changed)
			want[index] = max(want[index], rank)
			require.True(t, e.Sketch().IsDense() || int64(len(e.Sketch())) <= limit)
			if step%50 == 49 {
				require.Equal(t, want, ranksOf(t, e.Sketch()), "seed %d, step %d", seed, step)
				e.Begin(slices.Clone(e.Sketch()), limit)
			}
		}
	}
}

func TestMergingIsAddingEveryElement(t *testing.T) {
	for _, sizes := range [][2]int{{0, 0}, {10, 200}, {1200, 1200}, {10, 9000}, {9000, 10}, {9000, 50000}} {
		var whole Editor
		var parts [2]Editor
		whole.Begin(nil, 3000)
		for i := range parts {
			parts[i].Begin(nil, 3000)
			for n := range sizes[i] {
				element := strconv.AppendInt([]byte{byte(i)}, int64(n), 10)
				for _, e := range []*Editor{&whole, &parts[i]} {
					_, err := e.Add(element)
					require.NoError(t, err)
				}
			}
		}
		var u Union
		require.NoError(t, u.Include(parts[1].Sketch()))
		require.NoError(t, parts[0].Merge(&u))
		assert.Equal(t, ranksOf(t, whole.Sketch()), ranksOf(t, parts[0].Sketch()), sizes)

		require.NoError(t, u.Include(parts[0].Sketch()))
		n, err := whole.Sketch().Count()
		require.NoError(t, err)
		assert.Equal(t, n, u.Count())
		assert.InDelta(t, sizes[0]+sizes[1], n, 0.03*float64(n))
	}
}

func TestDamagedRunsAreFound(t *testing.T) {
	for name, runs := range map[string]string{
		"none":             "",
		"too few":          "\x7f\xfe",
		"a zero too many":  "\x7f\xff\x00",
		"a rank too many":  "\x7f\xff\x80",
		"across the end":   "\x7f\xfd\x83",
		"half a run":       "\x40\xfe\x7f",
		"2^32 registers":   string(bytes.Repeat([]byte("\x7f\xff"), 1<<32/registers+1)),
		"ranks after many": string(bytes.Repeat([]byte("\x7f\xff"), 1<<31/registers)) + "\x83",
	} {
		s := sparse(runs)
		_, err := s.Count()
		assert.ErrorIs(t, err, errCorrupt, name)
		assert.ErrorIs(t, new(Union).Include(s), errCorrupt, name)
		var e Editor
		e.Begin(s, 3000)
		assert.ErrorIs(t, e.MakeDense(), errCorrupt, name)
	}
}

func TestAnOverlongSketchIsNotCopied(t *testing.T) {
	var e Editor
	e.Begin(append(Sketch(empty), make([]byte, maxSparseSize)...), math.MaxInt64)
	_, err := e.Add([]byte("a"))
	assert.ErrorIs(t, err, errCorrupt)
	assert.False(t, e.Copied())
}

func TestFullRegistersGiveTheLargestCount(t *testing.T) {
	s := Sketch(bytes.Repeat([]byte{0xff}, denseSize))
	s[formAt] = denseForm
	n, err := s.Count()
	require.NoError(t, err)
	assert.EqualValues(t, math.MaxInt64, n)
}

func TestSelfTestPassesAtAnyLimit(t *testing.T) {
	for _, limit := range []int64{0, 21, 3000} {
		assert.NoError(t, SelfTest(limit))
	}
}
