package hll

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzSketch checks that no string causes a panic, that all readers agree on
// whether it is sound, and that editing a sparse one never touches the original.
func FuzzSketch(f *testing.F) {
	for _, runs := range []string{"", "\x7f", "\x7f\xff", "\x7f\xff\x83", "\x80\x80\x01\x84\x3f\x83\x83\x00\x80\x7f\xb0"} {
		f.Add([]byte(sparse(runs)), []byte("a"), uint16(40), false)
	}
	f.Add([]byte(magic+"\x00\xff"), []byte("element"), uint16(0), true)

	f.Fuzz(func(t *testing.T, value, element []byte, limit uint16, stretch bool) {
		if stretch && len(value) > 0 { // The fuzzer would never hit on the one dense length.
			value = bytes.Repeat(value, denseSize/len(value)+1)[:denseSize]
		}
		s, err := Open(slices.Clip(bytes.Clone(value)))
		if err != nil {
			require.ErrorIs(t, err, errNotSketch)
			return
		}
		var u Union
		n, damage := s.Count()
		require.Equal(t, damage, u.Include(s))
		if !s.IsDense() {
			_, err = s.DescribeRuns()
			require.True(t, err == nil || damage != nil)
			defer func() { require.Equal(t, value, []byte(s)) }()
		}

		var e Editor
		e.Begin(s, int64(limit))
		_, err = e.Add(element)
		if damage != nil {
			_ = e.Merge(&u) // It need not reach the damage.
			require.ErrorIs(t, e.MakeDense(), errCorrupt)
			return
		}
		require.NoError(t, err)
		require.Equal(t, n, u.Count())
		require.NoError(t, e.Merge(&u))
		index, rank := place(element)
		u.ranks[index] = max(u.ranks[index], rank)
		require.Equal(t, u.Ranks(), ranksOf(t, e.Sketch()))
	})
}
