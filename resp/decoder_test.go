package resp

import (
	"bytes"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// outcome is all that a server learns from a stream.
type outcome struct {
	requests [][]string
	pending  int // bytes of an incomplete request
	err      error
}

// decodeStream feeds in to a Decoder in pieces of the sizes that next gives.
// Before each piece it moves the pending bytes and wipes their old place.
func decodeStream(in []byte, lim Limits, next func() int) outcome {
	var d Decoder
	var out outcome
	var buf []byte
	for len(in) > 0 {
		size := min(next(), len(in))
		moved := append(bytes.Clone(buf), in[:size]...)
		clear(buf)
		buf, in = moved, in[size:]
		for {
			args, n, err := d.Decode(buf, nil, lim)
			if err != nil {
				out.err = err
				return out
			}
			if n == 0 {
				break
			}
			out.requests, buf = append(out.requests, texts(args)), buf[n:]
		}
	}
	out.pending = len(buf)
	return out
}

func pieces(size int) func() int { return func() int { return size } }

func texts(args [][]byte) []string {
	var out []string
	for _, arg := range args {
		out = append(out, string(arg))
	}
	return out
}

// assertDecodes checks the outcome for in when whole and when in small pieces.
func assertDecodes(t *testing.T, in string, lim Limits, want outcome) {
	t.Helper()
	for _, size := range []int{len(in), 1 + len(in)/200, 2 + len(in)/7} {
		assert.Equal(t, want, decodeStream([]byte(in), lim, pieces(size)), "%.40q in pieces of %d", in, size)
	}
}

func TestDecodeRequests(t *testing.T) {
	for in, want := range map[string][][]string{
		"*2\r\n$3\r\nGET\r\n$1\r\nk\r\n":       {{"GET", "k"}},
		"*2\r\n$0\r\n\r\n$3\r\n\r\n\x00\r\n":   {{"", "\r\n\x00"}},
		"*1\r\n$10\r\n0123456789\r\nPING\n":    {{"0123456789"}, {"PING"}},
		"*0\r\n*-1\r\n*-9999999999\r\n\r\n \n": {nil, nil, nil, nil, nil},
		"*1\rx$4\ryPINGzz":                     {{"PING"}},
		" set  k\t\"a b\" 'c'\r\n":             {{"set", "k", "a b", "c"}},
		"$4\r\n":                               {{"$4"}},
		strings.Repeat("a", maxLine) + "\n":    {{strings.Repeat("a", maxLine)}},
	} {
		assertDecodes(t, in, Limits{}, outcome{requests: want})
	}
}

func TestDecodeErrors(t *testing.T) {
	long := strings.Repeat("1", maxLine)
	for want, inputs := range map[string][]string{
		"invalid multibulk length": {"*\r\n", "*x\r\n", "*01\r\n", "*+1\r\n", "*-0\r\n", "*1 \r\n", "*1\n\r\n", "*2147483648\r\n"},
		"invalid bulk length": {
			"*1\r\n$\r\n", "*1\r\n$-1\r\n", "*1\r\n$01\r\na\r\n", "*1\r\n$536870913\r\n", "*1\r\n$18446744073709551617\r\na\r\n",
		},
		"expected '$', got ':'":        {"*1\r\n:1\r\n"},
		"expected '$', got '\r'":       {"*1\r\n\r\n"},
		"expected '$', got '\xff'":     {"*1\r\n\xff\r\n"},
		"unbalanced quotes in request": {"get \"a\r\n", "get 'a'b\r\n"},
		"too big inline request":       {"a" + long, "a" + long + "\n", "\x00\n" + long},
		"too big mbulk count string":   {"*" + long, "*\x00\r\n" + long},
		"too big bulk count string":    {"*1\r\n$" + long, "*1\r\n$\x00\r\n" + long},
	} {
		for _, in := range inputs {
			assertDecodes(t, in, Limits{}, outcome{err: ProtocolError("Protocol error: " + want)})
		}
	}
}

func TestDecodeLimits(t *testing.T) {
	stranger := Limits{Unauthenticated: true}
	eleven := string(AppendCommand(nil, make([][]byte, 11)...))
	large := string(AppendCommand(nil, make([]byte, 16385)))
	assertDecodes(t, eleven, stranger, outcome{err: ProtocolError("Protocol error: unauthenticated multibulk length")})
	assertDecodes(t, large, stranger, outcome{err: ProtocolError("Protocol error: unauthenticated bulk length")})
	assertDecodes(t, "*10\r\n$16384\r\n", stranger, outcome{pending: 13})
	assertDecodes(t, "*1\r\n$3\r\nabc\r\n", Limits{MaxBulk: 3}, outcome{requests: [][]string{{"abc"}}})
	assertDecodes(t, "*1\r\n$3\r\nabc\r\n", Limits{MaxBulk: 2}, outcome{err: errInvalidSize})
	assertDecodes(t, "*1\r\n$9223372036854775807\r\nabc", Limits{MaxBulk: math.MaxInt64}, outcome{pending: 29})
}

func TestDecodeAppendsOnlyWholeRequests(t *testing.T) {
	var d Decoder
	in := []byte("*2\r\n$1\r\na\r\n$1\r\nb\r\n")
	args := append(make([][]byte, 0, 4), []byte("earlier"))

	out, n, err := d.Decode(in[:len(in)-1], args, Limits{})
	require.NoError(t, err)
	assert.Zero(t, n)
	assert.Equal(t, args, out)
	assert.Nil(t, args[:2][1], "spare capacity must not pin the input")

	out, n, err = d.Decode(in, args, Limits{})
	require.NoError(t, err)
	assert.Equal(t, len(in), n)
	assert.Equal(t, []string{"earlier", "a", "b"}, texts(out))
	assert.Equal(t, 1, cap(out[1]), "appending to an argument must not overwrite the input")
}

func TestDecodeResumesWithoutRescanning(t *testing.T) {
	var d Decoder
	_, _, err := d.Decode([]byte("*3\r\n$1\r\na\r\n$1"), nil, Limits{})
	require.NoError(t, err)

	corrupted := []byte("*x\r\n?1\r\na\r\n$1\r\nb\r\n")
	_, _, err = d.Decode(corrupted, nil, Limits{})
	require.NoError(t, err)

	d.Reset()
	_, _, err = d.Decode(corrupted, nil, Limits{})
	assert.Equal(t, errInvalidCount, err)
}

func TestDecodeDoesNotAllocate(t *testing.T) {
	args := make([][]byte, 0, 4)
	for _, text := range []string{"*2\r\n$3\r\nGET\r\n$1\r\nk\r\n", "GET k\r\n", "*2000000000\r\n$500000000\r\nabc"} {
		in := []byte(text)
		assert.Zero(t, testing.AllocsPerRun(10, func() {
			var d Decoder
			_, _, _ = d.Decode(in[:len(in)/2], args, Limits{})
			_, _, _ = d.Decode(in, args, Limits{})
			_, _, _ = d.Decode(in, args, Limits{})
		}), text)
	}
}

func TestDecodeDamagedStreamsAlikeAtAnySplit(t *testing.T) {
	const alphabet = "*$\r\n019-\"' a\x00"
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		in := []byte("*2\r\n$3\r\nGET\r\n$10\r\n0123456789\r\necho \"a\"\r\n*1\r\n$0\r\n\r\n")
		for range rng.IntN(3) {
			in[rng.IntN(len(in))] = alphabet[rng.IntN(len(alphabet))]
		}
		requireSplitInvariant(t, in, Limits{}, rng)
	}
}

func FuzzDecodeAnySplit(f *testing.F) {
	f.Add([]byte("*2\r\n$3\r\nGET\r\n$1\r\nk\r\n*0\r\n"), uint64(1), false)
	f.Add([]byte("set k \"\\x41\" 'b'\r\n*11\r\n"), uint64(2), true)
	f.Fuzz(func(t *testing.T, in []byte, seed uint64, stranger bool) {
		requireSplitInvariant(t, in, Limits{Unauthenticated: stranger}, rand.New(rand.NewPCG(seed, 0)))
	})
}

func requireSplitInvariant(t *testing.T, in []byte, lim Limits, rng *rand.Rand) {
	t.Helper()
	whole := decodeStream(in, lim, pieces(len(in)))
	split := decodeStream(in, lim, func() int { return 1 + rng.IntN(4+len(in)/16) })
	require.Equal(t, whole, split, "%q", in)
}

func BenchmarkDecodeSet(b *testing.B) {
	in := AppendCommand(nil, []byte("SET"), make([]byte, 16), make([]byte, 32))
	var d Decoder
	var args [][]byte
	for b.Loop() {
		args, _, _ = d.Decode(in, args[:0], Limits{})
	}
}
