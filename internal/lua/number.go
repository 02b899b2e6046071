package lua

import (
	"errors"
	"math"
	"strconv"
	"strings"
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

// FormatNumber returns f as C's "%.14g" prints it.
func FormatNumber(f float64) string {
	var buf [maxNumberLen]byte
	return string(AppendNumber(buf[:0], f))
}

const maxNumberLen = 24

// ParseNumber converts a string as Lua 5.1 does, through C's strtod: decimal or hexadecimal, "inf" or "nan",
// between optional spaces and up to the first NUL.
func ParseNumber(str string) (float64, bool) {
	if f, ok := parseDigits(str); ok {
		return f, true
	}
	str, _, _ = strings.Cut(str, "\x00")
	str = strings.Trim(str, " \t\n\v\f\r")
	sign := 1.0
	if str != "" && (str[0] == '-' || str[0] == '+') {
		if str[0] == '-' {
			sign = -1
		}
		str = str[1:]
	}
	switch {
	case str == "" || str[0] == '-' || str[0] == '+':
		return 0, false
	case spellsNaN(str):
		return math.Copysign(math.NaN(), sign), true
	case strings.Contains(str, "_"):
		return 0, false
	case len(str) > 2 && str[0] == '0' && str[1]|0x20 == 'x' && !strings.ContainsAny(str, "pP"):
		str += "p0"
	}
	f, err := strconv.ParseFloat(str, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, false
	}
	return math.Copysign(f, sign), true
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

// spellsNaN reports whether str is "nan" or "nan(word)".
func spellsNaN(str string) bool {
	if len(str) < 3 || !strings.EqualFold(str[:3], "nan") {
		return false
	}
	if len(str) == 3 {
		return true
	}
	end := 4
	for end < len(str) && isWord(str[end]) {
		end++
	}
	return str[3] == '(' && str[end:] == ")"
}

// Truncate converts as a C cast to a 64-bit integer does on x86: what does not fit gives the least integer.
func Truncate(f float64) int64 {
	if f >= -(1<<63) && f < 1<<63 {
		return int64(f)
	}
	return math.MinInt64
}

func isDigit(c byte) bool { return c-'0' < 10 }

func isWord(c byte) bool { return (c|0x20)-'a' < 26 || c == '_' || isDigit(c) }
