package metacmd

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command"
)

// outline writes each argument as TOKEN:what+flag, with a key as name#spec.
func outline(args []*argument) string {
	var words []string
	for _, a := range args {
		word := a.name
		switch {
		case a.kind == kindToken:
			word = ""
		case a.kind == kindKey:
			word = fmt.Sprintf("%s#%d", a.name, a.keySpec)
		case a.parts != nil:
			word = fmt.Sprintf("%s(%s)", a.kind, outline(a.parts))
		}
		if a.token != "" {
			word = a.token + ":" + word
		}
		words = append(words, strings.Join(append([]string{word}, a.flags()...), "+"))
	}
	return strings.Join(words, " ")
}

func TestSyntaxBecomesATree(t *testing.T) {
	for syntax, want := range map[string]string{
		"":                        "",
		"a b ...":                 "a b+multiple",
		"[NX | EX s]":             "oneof(NX: EX:s)+optional",
		"<a b> ...":               "block(a b)+multiple",
		"[LIMIT a b]":             "LIMIT:block(a b)+optional",
		"[WEIGHTS w ...]":         "WEIGHTS:w+optional+multiple",
		"[GET p] ...":             "GET:p+optional+multiple+multiple_token",
		"[ID i ...] ...":          "block(ID:i+optional+multiple)+multiple",
		"[SKIPME <YES | NO>]":     "SKIPME:oneof(YES: NO:)+optional",
		"[COUNT [n]]":             "COUNT:block(n+optional)+optional",
		"<NO ONE | ip:port>":      "oneof(NO:block(ONE:) ip:port)",
		"[v [AUTH u p]] <* | id>": "block(v AUTH:block(u p)+optional)+optional oneof(*: id)",
	} {
		args, err := parseSyntax(syntax)
		require.NoError(t, err, syntax)
		assert.Equal(t, want, outline(args), syntax)
	}
}

func TestFaultySyntaxIsRefused(t *testing.T) {
	for _, syntax := range []string{"[a", "a]", "<a]", "[]", "[a |]", "a | b", "...", "a ... ...", "[[a]"} {
		_, err := parseSyntax(syntax)
		assert.Error(t, err, syntax)
	}
}

func TestKeysAreFoundInSyntax(t *testing.T) {
	const use = command.RO
	first := command.Key(1, use)
	after := func(word string) []command.KeySpec {
		return []command.KeySpec{{Use: use, Index: 1, Keyword: word, Step: 1}}
	}
	for _, test := range []struct {
		syntax string
		keys   []command.KeySpec
		want   string
	}{
		{"a b c", command.KeyRange(1, 2, use), "a#0 b#0 c"},
		{"k ... timeout", command.KeyRange(1, -2, use), "k#0+multiple timeout"},
		{"<k v> ...", []command.KeySpec{{Index: 1, Last: -1, Step: 2}}, "block(k#0 v)+multiple"},
		{"to n k ... w", slices.Concat(first, command.CountedKeys(2, use)), "to#0 n k#1+multiple w"},
		{"<AND | OR> to", command.Key(2, use), "oneof(AND: OR:) to#0"},
		{"<A | B b> c", command.Key(4, use), "oneof(A: B:b) c"},
		{"k [STORE to]", slices.Concat(first, after("STORE")), "k#0 STORE:to#1+optional"},
		{"[n] STREAMS k ... id", after("STREAMS"), "n+optional STREAMS: k#0+multiple id"},
		{"channel", command.Key(1, command.NotKey), "channel"},
		{`<k | ""> to`, command.KeyRange(1, 2, use), "oneof(k#0 ) to#0"},
		{"[BY p] [STORE destination]", []command.KeySpec{{Use: use}, {Use: command.OW}}, "BY:p+optional STORE:destination#1+optional"},
		{"[a] b", []command.KeySpec{{Use: use}}, "a+optional b"},
	} {
		args, err := parseSyntax(test.syntax)
		require.NoError(t, err)
		markKeys(&command.Spec{Keys: test.keys}, args)
		assert.Equal(t, test.want, outline(args), test.syntax)
	}
}
