package lua

import (
	"math"
	"strconv"

	"gyre/internal/lua/cfmt"
)

// AppendNumber appends f as C's "%.14g" prints it.
func AppendNumber(dst []byte, f float64) []byte {
	if n := int64(f); n != 0 && math.Abs(f) < 1e14 && float64(n) == f {
		return strconv.AppendInt(dst, n, 10)
	}
	if !math.IsNaN(f) && !math.IsInf(f, 0) {
		return strconv.AppendFloat(dst, f, 'g', 14, 64)
	}
	if math.Signbit(f) {
		dst = append(dst, '-')
	}
	if math.IsNaN(f) {
		return append(dst, "nan"...)
	}
	return append(dst, "inf"...)
}

// formatNumber returns f as C's "%.14g" prints it.
func formatNumber(f float64) string {
	var buf [maxNumberLen]byte
	return string(AppendNumber(buf[:0], f))
}

const maxNumberLen = 24

// parseNumber converts a string as Lua 5.1 does, through C's strtod: decimal or hexadecimal, "inf" or "nan",
// between optional spaces and up to the first NUL.
func parseNumber(str string) (float64, bool) {
	if f, ok := parseDigits(str); ok {
		return f, true
	}
	for str != "" && isSpace(str[0]) {
		str = str[1:]
	}
	f, end := cfmt.Strtod(str)
	for i := end; i < len(str) && str[i] != 0; i++ {
		if !isSpace(str[i]) {
			return 0, false
		}
	}
	return f, end > 0
}

// parseDigits handles the common case, a natural number that a float64 holds exactly.
func parseDigits(str string) (float64, bool) {
	if str == "" || len(str) > 15 {
		return 0, false
	}
	var n int64
	for i := range len(str) {
		if !isDigit(str[i]) {
			return 0, false
		}
		n = n*10 + int64(str[i]-'0')
	}
	return float64(n), true
}

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

func isDigit(c byte) bool { return c-'0' < 10 }

func isWord(c byte) bool { return (c|0x20)-'a' < 26 || c == '_' || isDigit(c) }
