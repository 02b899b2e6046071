package acl

import (
	"strings"

	"gyre/resp"
)

// Names and patterns are bytes, so only ASCII has case or is space.

const spaces = " \t\n\v\f\r"

func isSpace(c rune) bool { return strings.ContainsRune(spaces, c) }

// isWord reports whether text would be read back from a file in one piece.
func isWord(text string) bool { return !strings.ContainsAny(text, spaces+"\x00") }

func lower(text string) string {
	b := []byte(text)
	for i, c := range b {
		if 'A' <= c && c <= 'Z' {
			b[i] = c - 'A' + 'a'
		}
	}
	return string(b)
}

func quoted(word string) string { return string(resp.AppendQuoted(nil, []byte(word))) }

func texts(args [][]byte) []string {
	all := make([]string, len(args))
	for i, arg := range args {
		all[i] = string(arg)
	}
	return all
}
