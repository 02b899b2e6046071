package glob

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMatch(t *testing.T) {
	for _, tt := range []struct {
		pattern string
		yes, no []string
	}{
		{"", []string{""}, []string{"a"}},
		{"*", []string{"a"}, []string{""}},
		{"a**", []string{"a", "ab"}, []string{"ba", "A"}},
		{"*a?c", []string{"abc", "aababc"}, []string{"ac", "abcd"}},
		{"[ab]x", []string{"ax", "bx"}, []string{"cx", "x"}},
		{"[^a-c]", []string{"d", "^"}, []string{"b"}},
		{"[c-a]", []string{"b"}, []string{"d"}},
		{`\*\`, []string{`*\`}, []string{`a\`, "*"}},
		{`[\]]`, []string{"]"}, []string{`\`}},
		{"[]", nil, []string{"]", "[]"}},
		{"[^]", []string{"a"}, []string{"ab"}},
		{"[ab*", []string{"a", "*"}, []string{"[", "ab"}},
		{"[a-]x", []string{"^", "x"}, []string{"-x", "ax"}},
		{"[a-\xff]", []string{"0", "\xff"}, []string{"b", "\x80"}},
	} {
		for _, s := range tt.yes {
			assert.True(t, Match([]byte(tt.pattern), []byte(s)), "%q on %q", tt.pattern, s)
		}
		for _, s := range tt.no {
			assert.False(t, Match([]byte(tt.pattern), []byte(s)), "%q on %q", tt.pattern, s)
		}
	}
}

func TestMatchFold(t *testing.T) {
	assert.True(t, MatchFold([]byte(`A[B-D][e]\F*`), []byte("acEfg")))
	assert.False(t, MatchFold([]byte(`[\A]`), []byte("a")))
	assert.False(t, MatchFold([]byte("@"), []byte("`")))
}

func TestMatchAgreesWithRegexp(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	word := func(tokens ...string) string {
		var b strings.Builder
		for range 1 + rng.IntN(7) {
			b.WriteString(tokens[rng.IntN(len(tokens))])
		}
		return b.String()
	}
	translate := strings.NewReplacer("*", ".*", "?", ".")
	for range 5000 {
		pattern, s := word("a", "b", "*", "*", "?", "[ab]", "[^a]"), word("a", "b", "c")
		want := regexp.MustCompile("^" + translate.Replace(pattern) + "$").MatchString(s)
		require.Equal(t, want, Match([]byte(pattern), []byte(s)), "%q on %q", pattern, s)
	}
}

func TestManyStarsFinish(t *testing.T) {
	pattern, s := []byte(strings.Repeat("a*", 5000)+"b"), []byte(strings.Repeat("a", 20000))
	assert.False(t, Match(pattern, s))
	assert.True(t, Match(pattern, append(s, 'b')))
}
