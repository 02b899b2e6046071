package resp

import (
	"bufio"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func reader(s string) *bufio.Reader { return bufio.NewReaderSize(strings.NewReader(s), 16) }

func TestReadValue(t *testing.T) {
	one := Value{Kind: ':', Int: 1}
	long := strings.Repeat("x", 40)
	for in, want := range map[string]Value{
		"+" + long + "\r\n":              {Kind: '+', Text: []byte(long)},
		"-ERR x\r\n":                     {Kind: '-', Text: []byte("ERR x")},
		":-5\r\n":                        {Kind: ':', Int: -5},
		"$0\r\n\r\n":                     {Kind: '$', Text: []byte{}},
		"$2\r\n\r\n\r\n":                 {Kind: '$', Text: []byte("\r\n")},
		"$-1\r\n":                        {Kind: '$', Null: true},
		"*-1\r\n":                        {Kind: '*', Null: true},
		"_\r\n":                          {Kind: '_', Null: true},
		"#t\r\n":                         {Kind: '#', Int: 1},
		"#f\r\n":                         {Kind: '#'},
		",inf\r\n":                       {Kind: ',', Text: []byte("inf")},
		"(12\r\n":                        {Kind: '(', Text: []byte("12")},
		"!1\r\nE\r\n":                    {Kind: '!', Text: []byte("E")},
		"=5\r\ntxt:a\r\n":                {Kind: '=', Text: []byte("txt:a")},
		"%1\r\n:1\r\n~0\r\n":             {Kind: '%', Elems: []Value{one, {Kind: '~'}}},
		">1\r\n:1\r\n":                   {Kind: '>', Elems: []Value{one}},
		"*1\r\n|1\r\n:1\r\n:1\r\n:2\r\n": {Kind: '*', Elems: []Value{{Kind: ':', Int: 2, Attrs: []Value{one, one}}}},
	} {
		r := reader(in)
		got, err := ReadValue(r)
		require.NoError(t, err, in)
		assert.Equal(t, want, got, in)
		_, err = ReadValue(r)
		require.ErrorIs(t, err, io.EOF, in)

		for cut := 1; cut < len(in); cut++ {
			_, err := ReadValue(reader(in[:cut]))
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, in[:cut])
		}
	}
}

func TestReadValueLargerThanOneChunk(t *testing.T) {
	text := strings.Repeat("0123456789", readChunk)
	var w Writer
	w.BulkString(text)
	got, err := ReadValue(reader(string(w.Buf)))
	require.NoError(t, err)
	assert.Equal(t, text, string(got.Text))
}

func TestReadValueRefusesMalformedReplies(t *testing.T) {
	for _, in := range []string{
		"\r\n", "+a\n", "?\r\n", ":x\r\n", "#x\r\n", "_x\r\n", "$-2\r\n", "%-1\r\n", "$?\r\n", "$1\r\nabc",
		"%9223372036854775807\r\n", strings.Repeat("*1\r\n", 2*maxDepth), strings.Repeat("|0\r\n", 2*maxDepth),
	} {
		_, err := ReadValue(reader(in))
		assert.ErrorAs(t, err, new(ProtocolError), "%.20q", in)
	}
}

func TestReadValueDoesNotTrustLengths(t *testing.T) {
	for _, in := range []string{"$1000000000000000\r\nabc", "*1000000000000000\r\n:1\r\n"} {
		_, err := ReadValue(reader(in))
		assert.ErrorIs(t, err, io.ErrUnexpectedEOF, in)
	}
}
