package listpack

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func randomText(r *rand.Rand) string {
	switch r.IntN(8) {
	case 0:
		return strings.Repeat("x", []int{0, 63, 64, 125, 126, 4095, 4096, 16377, 16378, 16379}[r.IntN(10)])
	case 1:
		return []string{"-0", "007", "+1", "9223372036854775808", "1.5"}[r.IntN(5)]
	case 2, 3:
		return "k" + strconv.Itoa(r.IntN(20))
	}
	return strconv.FormatInt((int64(1)<<r.IntN(64)-r.Int64N(3))*(r.Int64N(2)*2-1), 10)
}

func TestEditsMatchASlice(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	p, model := New(), []string{}
	resize := func(n int) []byte {
		moved := make([]byte, n)
		copy(moved, p)
		return moved
	}
	for range 3000 {
		i := r.IntN(len(model) + 1)
		n := r.IntN(min(len(model)-i, 3) + 1)
		var texts []string
		var items []Item
		for range r.IntN(4 - min(len(model)/20, 2)) {
			text := randomText(r)
			texts, items = append(texts, text), append(items, Of([]byte(text)))
		}
		p = p.Splice(resize, p.Span(p.Seek(i), n), items...)
		model = slices.Replace(model, i, i+n, texts...)

		require.NoError(t, Check(p))
		require.Equal(t, len(model), p.Len())
		at := p.End()
		for _, want := range slices.Backward(model) {
			at = p.Prev(at)
			require.Equal(t, want, p.Get(at).String())
		}
		sought, want := randomText(r), 0
		if i := slices.Index(model, sought); i >= 0 {
			want = p.Seek(i)
		}
		require.Equal(t, want, p.Find(First, Of([]byte(sought)), 1))
	}
}

func TestTheBytesAreRedis(t *testing.T) {
	p := New().Append(Of([]byte("a")), Int(5), Int(-1), Int(4096), Int(1<<23), Of(nil))
	assert.Equal(t, "\x1b\x00\x00\x00\x06\x00\x81a\x02\x05\x01\xdf\xff\x02\xf1\x00\x10\x03\xf3\x00\x00\x80\x00\x05\x80\x01\xff", string(p))
	assert.Equal(t, []int{1, 2, 2, 3}, []int{backLen(127), backLen(128), backLen(16382), backLen(16383)})
}

func TestCountsBeyondTheHeader(t *testing.T) {
	p := New().Append(make([]Item, 70000)...)
	require.Equal(t, 70000, p.Len())
	p = p.Splice(func(n int) []byte { return p[:n] }, p.Span(First, 10000))
	assert.Equal(t, 60000, p.storedCount())
}

func FuzzCheck(f *testing.F) {
	f.Add([]byte(New().Append(Of([]byte("abc")), Int(1<<40), Text([]byte("12")))))
	f.Fuzz(func(t *testing.T, b []byte) {
		if Check(b) == nil {
			assert.Equal(t, b[First:], []byte(New().Append(slices.Collect(Pack(b).All())...))[First:])
		}
	})
}
