package resp

import (
	"bytes"
	"encoding/hex"
	"strings"
)

// Inside double quotes, a backslash and escapeLetters[i] stand for escapedBytes[i].
const (
	escapeLetters = `nrtba"\`
	escapedBytes  = "\n\r\t\b\a\"\\"
)

// SplitLine splits an inline request or a line of redis.conf into words.
//
// White space separates words. Double quotes allow the escapes \n, \r, \t, \b,
// \a and \xHH, and a backslash makes any other byte literal. Single quotes allow
// only \'. A NUL ends the line. SplitLine reports false if a quote is left open
// or its closing quote does not end the word. Unquoted words are slices of line.
func SplitLine(line []byte) ([][]byte, bool) {
	line, _, _ = bytes.Cut(line, []byte{0})
	return appendWords(nil, line)
}

func appendWords(words [][]byte, line []byte) ([][]byte, bool) {
	for {
		for len(line) > 0 && isSpace(line[0]) {
			line = line[1:]
		}
		if len(line) == 0 {
			return words, true
		}
		word, rest, ok := cutWord(line)
		if !ok {
			return nil, false
		}
		words, line = append(words, word), rest
	}
}

// cutWord splits line after its first word. A quote may open in mid-word.
// Vertical tabs and form feeds are skipped between words but do not end one.
func cutWord(line []byte) (word, rest []byte, ok bool) {
	for i, c := range line {
		switch c {
		case ' ', '\t', '\r', '\n':
			return line[:i:i], line[i:], true
		case '"', '\'':
			// With no spare capacity, appending to the word cannot overwrite line.
			return unquote(line[:i:i], line[i+1:], c)
		}
	}
	return line[:len(line):len(line)], nil, true
}

// unquote appends to word the text of s up to the closing quote.
func unquote(word, s []byte, quote byte) (_, rest []byte, ok bool) {
	for len(s) > 0 {
		c, width := s[0], 1
		if c == quote {
			return word, s[1:], len(s) == 1 || isSpace(s[1])
		}
		if c == '\\' && len(s) > 1 && (quote == '"' || s[1] == quote) {
			c, width = unescape(s)
		}
		word, s = append(word, c), s[width:]
	}
	return nil, nil, false
}

// unescape decodes the escape that s starts with.
func unescape(s []byte) (c byte, width int) {
	if s[1] == 'x' && len(s) >= 4 {
		var decoded [1]byte
		if _, err := hex.Decode(decoded[:], s[2:4]); err == nil {
			return decoded[0], 4
		}
	}
	if i := strings.IndexByte(escapeLetters, s[1]); i >= 0 {
		return escapedBytes[i], 2
	}
	return s[1], 2
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// AppendQuoted appends s in double quotes, as MONITOR shows an argument. The
// result is printable ASCII, and [SplitLine] reads it back as the one word s.
func AppendQuoted(dst, s []byte) []byte {
	dst = append(dst, '"')
	for i, c := range s {
		if ' ' <= c && c <= '~' && c != '"' && c != '\\' {
			dst = append(dst, c)
		} else if j := strings.IndexByte(escapedBytes, c); j >= 0 {
			dst = append(dst, '\\', escapeLetters[j])
		} else {
			dst = hex.AppendEncode(append(dst, `\x`...), s[i:i+1])
		}
	}
	return append(dst, '"')
}
