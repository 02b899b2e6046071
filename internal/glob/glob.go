// Package glob matches bytes against the patterns of KEYS, SCAN and PSUBSCRIBE.
//
// In a pattern, '*' stands for any run of bytes, '?' for one byte, and [abc],
// [a-c] or [^abc] for one byte in or out of a class. A backslash makes the next
// byte literal. No pattern is malformed, and Redis' corner cases hold:
//
//   - The empty string matches only the empty pattern, not even "*". Commands
//     that list everything for "*" have to test for that pattern themselves.
//   - A class that is never closed runs to the end of the pattern.
//   - "[]" matches nothing and "[^]" any byte.
//   - A range may run backwards or end in ']', and orders bytes as signed.
//   - A trailing backslash is literal.
//
// Matching does not allocate and takes O(len(pattern) * len(s)) time at worst.
package glob

import "bytes"

// Match reports whether the whole of s matches pattern.
func Match(pattern, s []byte) bool { return match(pattern, s, false) }

// MatchFold is Match without regard to ASCII case, except for a byte that is
// escaped within a class.
func MatchFold(pattern, s []byte) bool { return match(pattern, s, true) }

// match backtracks only to the latest star. Every other token takes exactly one
// byte, so whatever an earlier star could absorb, the latest can absorb too.
func match(pattern, s []byte, fold bool) bool {
	if len(s) == 0 {
		return len(pattern) == 0
	}
	var afterStar []byte // the pattern after the latest star; nil before the first
	var starEnd int      // where in s that star's run ends
	for i := 0; i < len(s); {
		if len(pattern) > 0 && pattern[0] == '*' {
			pattern = pattern[1:]
			if len(pattern) == 0 {
				return true
			}
			afterStar, starEnd = pattern, i
			continue
		}
		if rest, ok := matchToken(pattern, s[i], fold); ok {
			pattern = rest
			i++
			continue
		}
		if afterStar == nil {
			return false
		}
		starEnd++
		pattern, i = afterStar, starEnd
	}
	return len(bytes.TrimLeft(pattern, "*")) == 0
}

// matchToken matches c against the first token of pattern, which is not a star.
func matchToken(pattern []byte, c byte, fold bool) (rest []byte, ok bool) {
	switch {
	case len(pattern) == 0:
		return nil, false
	case pattern[0] == '?':
		return pattern[1:], true
	case pattern[0] == '[':
		return matchClass(pattern[1:], c, fold)
	case pattern[0] == '\\' && len(pattern) > 1:
		pattern = pattern[1:]
	}
	return pattern[1:], rank(pattern[0], fold) == rank(c, fold)
}

// matchClass matches c against the class that p starts with, after its '['.
func matchClass(p []byte, c byte, fold bool) (rest []byte, ok bool) {
	p, negated := bytes.CutPrefix(p, []byte("^"))
	found, r := false, rank(c, fold)
	for len(p) > 0 && p[0] != ']' {
		switch {
		case p[0] == '\\' && len(p) > 1:
			found = found || p[1] == c
			p = p[2:]
		case len(p) > 2 && p[1] == '-':
			// The ends are put in order before their case is folded.
			lo, hi := min(int8(p[0]), int8(p[2])), max(int8(p[0]), int8(p[2]))
			found = found || rank(byte(lo), fold) <= r && r <= rank(byte(hi), fold)
			p = p[3:]
		default:
			found = found || rank(p[0], fold) == r
			p = p[1:]
		}
	}
	return bytes.TrimPrefix(p, []byte("]")), found != negated
}

// rank is the value by which c is compared.
func rank(c byte, fold bool) int8 {
	if fold && 'A' <= c && c <= 'Z' {
		c += 'a' - 'A'
	}
	return int8(c)
}
