package resp

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWriterInBothProtocols(t *testing.T) {
	const same = ""
	for _, tt := range []struct {
		write        func(w *Writer)
		resp2, resp3 string
	}{
		{(*Writer).OK, "+OK\r\n", same},
		{func(w *Writer) { w.Simple("a\r\nb") }, "+a  b\r\n", same},
		{func(w *Writer) { w.Error("ERR a\nb") }, "-ERR a b\r\n", same},
		{func(w *Writer) { w.Int(9); w.Int(10); w.Int(99); w.Int(100) }, ":9\r\n:10\r\n:99\r\n:100\r\n", same},
		{func(w *Writer) { w.Bulk(nil); w.BulkString("a\r\n") }, "$0\r\n\r\n$3\r\na\r\n\r\n", same},
		{func(w *Writer) { w.BulkInt(math.MinInt64) }, "$20\r\n-9223372036854775808\r\n", same},
		{func(w *Writer) { w.Array(1); w.Int(-1) }, "*1\r\n:-1\r\n", same},
		{(*Writer).Null, "$-1\r\n", "_\r\n"},
		{(*Writer).NullArray, "*-1\r\n", "_\r\n"},
		{func(w *Writer) { w.Map(2); w.Set(2); w.Push(2) }, "*4\r\n*2\r\n*2\r\n", "%2\r\n~2\r\n>2\r\n"},
		{func(w *Writer) { w.Attribute(1) }, "|1\r\n", same},
		{func(w *Writer) { w.Bool(true); w.Bool(false) }, ":1\r\n:0\r\n", "#t\r\n#f\r\n"},
		{func(w *Writer) { w.Double(1.5) }, "$3\r\n1.5\r\n", ",1.5\r\n"},
		{func(w *Writer) { w.BigNumber("123") }, "$3\r\n123\r\n", "(123\r\n"},
		{func(w *Writer) { w.Verbatim("md", "hi") }, "$2\r\nhi\r\n", "=6\r\nmd :hi\r\n"},
		{writeNested, "+OK\r\n*2\r\n*1\r\n:1\r\n*0\r\n", "+OK\r\n%1\r\n~1\r\n:1\r\n*0\r\n"},
	} {
		if tt.resp3 == same {
			tt.resp3 = tt.resp2
		}
		for resp3, want := range map[bool]string{false: tt.resp2, true: tt.resp3} {
			w := Writer{RESP3: resp3}
			tt.write(&w)
			assert.Equal(t, want, string(w.Buf))
			assert.Zero(t, testing.AllocsPerRun(5, func() { w.Buf = w.Buf[:0]; tt.write(&w) }), want)
		}
	}
}

func writeNested(w *Writer) {
	w.OK()
	outer := w.Defer()
	inner := w.Defer()
	w.Int(1)
	w.SetSet(inner, 1)
	w.SetArray(w.Defer(), 0)
	w.SetMap(outer, 1)
}

func TestWriterDoublesItsBuffer(t *testing.T) {
	w := Writer{Buf: make([]byte, 1<<20)}
	w.Raw([]byte("x"))
	assert.Equal(t, 2<<20, cap(w.Buf))
	assert.Equal(t, "\x00x", string(w.Buf[1<<20-1:]))
}

func TestAppendCommand(t *testing.T) {
	assert.Equal(t, ">*2\r\n$3\r\nGET\r\n$0\r\n\r\n", string(AppendCommand([]byte(">"), []byte("GET"), nil)))
}

func TestAppendFloatAsRedis(t *testing.T) {
	for _, want := range []string{
		"0", "-0", "inf", "-inf", "nan", "1", "-17", "1.5", "0.1", "-0.25", "3.141592653589793",
		"1000000000000000000", "4611686018427387904", "4611686018427389000", "5e+18",
		"12345678901230000000", "1.23456789012e+19", "1.7976931348623157e+308",
		"0.000001", "1e-7", "1.5e-6", "0.001234567", "1.234567e-4", "5e-324",
		"1234.1234567", "12345.123456", "1.23451234567e+4",
	} {
		f, err := strconv.ParseFloat(want, 64)
		require.NoError(t, err)
		assert.Equal(t, want, string(AppendFloat(nil, f)))
	}
}

func TestAppendFloatReadsBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 20000 {
		f := rng.NormFloat64() * math.Pow10(rng.IntN(60)-30)
		text := AppendFloat(nil, f)
		back, err := strconv.ParseFloat(string(text), 64)
		require.NoError(t, err)
		require.Equal(t, math.Float64bits(f), math.Float64bits(back), "%s", text)
		require.LessOrEqual(t, len(text), maxFloatLen)
	}
}
