package cfmt

import (
	"math"
	"strconv"
	"strings"
)

// Strtod reads the longest number that s begins with, and returns its length too,
// which is 0 if there is none. It skips no white space.
func Strtod(s string) (x float64, length int) {
	start := skipSign(s, 0)
	x, length = unsigned(s[start:])
	if length == 0 {
		return 0, 0
	}
	if s[0] == '-' {
		x = math.Copysign(x, -1)
	}
	return x, start + length
}

// HasWord reports whether s begins with a word, in any case.
func HasWord(s, word string) bool {
	return len(s) >= len(word) && strings.EqualFold(s[:len(word)], word)
}

func unsigned(s string) (float64, int) {
	if HasWord(s, "0x") {
		if end := skipMantissa(s, 2, isHex); end > 2 {
			if whole := skipExponent(s, end, 'p'); whole > end {
				return parse(s[:whole]), whole
			}
			return parse(s[:end] + "p0"), end
		}
	}
	if end := skipMantissa(s, 0, isDigit); end > 0 {
		end = skipExponent(s, end, 'e')
		return parse(s[:end]), end
	}
	switch {
	case HasWord(s, "infinity"):
		return math.Inf(1), 8
	case HasWord(s, "inf"):
		return math.Inf(1), 3
	case HasWord(s, "nan("):
		if end := skip(s, 4, isWord); end < len(s) && s[end] == ')' {
			return math.NaN(), end + 1
		}
		fallthrough
	case HasWord(s, "nan"):
		return math.Float64frombits(0x7ff8 << 48), 3
	}
	return 0, 0
}

// parse is given only well-formed text. An overflow is infinity, as in C.
func parse(s string) float64 {
	x, _ := strconv.ParseFloat(s, 64)
	return x
}

func skipMantissa(s string, start int, digit func(byte) bool) int {
	end := skip(s, start, digit)
	if end < len(s) && s[end] == '.' {
		if end = skip(s, end+1, digit); end == start+1 {
			return start
		}
	}
	return end
}

func skipExponent(s string, start int, mark byte) int {
	if start < len(s) && s[start]|0x20 == mark {
		digits := skipSign(s, start+1)
		if end := skip(s, digits, isDigit); end > digits {
			return end
		}
	}
	return start
}

func skipSign(s string, i int) int {
	if i < len(s) && (s[i] == '-' || s[i] == '+') {
		i++
	}
	return i
}

func skip(s string, i int, accept func(byte) bool) int {
	for i < len(s) && accept(s[i]) {
		i++
	}
	return i
}

func isDigit(b byte) bool { return b-'0' < 10 }
func isHex(b byte) bool   { return isDigit(b) || (b|0x20)-'a' < 6 }
func isWord(b byte) bool  { return isDigit(b) || (b|0x20)-'a' < 26 || b == '_' }
