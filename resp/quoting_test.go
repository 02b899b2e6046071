package resp

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSplitLine(t *testing.T) {
	for line, want := range map[string][]string{
		" \t\r\n":            nil,
		`a  b\n`:             {"a", `b\n`},
		`"" ''`:              {"", ""},
		`a"b c" d'e f'`:      {"ab c", "de f"},
		`"\n\r\t\b\a\"\\\q"`: {"\n\r\t\b\a\"\\q"},
		`"\x41\xfF\xg1\x4"`:  {"A\xffxg1x4"},
		`'\'\n\x41"'`:        {`'\n\x41"`},
		"\va\vb \"c\"\fd":    {"a\vb", "c", "d"},
		"a\x00b":             {"a"},
	} {
		in := []byte(line)
		words, ok := SplitLine(in)
		require.True(t, ok, line)
		assert.Equal(t, want, texts(words), line)
		assert.Equal(t, line, string(in), "the input must not change")
	}
}

func TestSplitLineRefusesUnbalancedQuotes(t *testing.T) {
	for _, line := range []string{`"a`, `'a`, `"a"b`, `'a''b'`, `"a\"`, `"a\`, `'a\\'`, `it's`} {
		_, ok := SplitLine([]byte(line))
		assert.False(t, ok, line)
	}
}

func TestAppendQuoted(t *testing.T) {
	assert.Equal(t, `>"a '\"\\\n\r\t\a\b\x00\x7f\xff"`, string(AppendQuoted([]byte(">"), []byte("a '\"\\\n\r\t\a\b\x00\x7f\xff"))))

	var every []byte
	for c := range 256 {
		every = append(every, byte(c))
	}
	words, ok := SplitLine(AppendQuoted(nil, every))
	require.True(t, ok)
	assert.Equal(t, [][]byte{every}, words)
}
