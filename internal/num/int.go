// Package num reads numbers from command arguments and settings, accepting the
// texts that Redis accepts. Its functions keep no reference to their input.
package num

import (
	"math"
	"strconv"
	"strings"
)

// maxIntDigits is the most digits in an int64. That many cannot overflow a uint64.
const maxIntDigits = 19

// ParseInt parses the canonical decimal text of an int64, the one that
// formatting the result gives back: no plus sign, space, leading zero or "-0".
func ParseInt(b []byte) (int64, bool) {
	digits, negative := b, len(b) > 0 && b[0] == '-'
	if negative {
		digits = b[1:]
	}
	if len(digits) == 0 || len(digits) > maxIntDigits || digits[0] == '0' && len(b) > 1 {
		return 0, false
	}
	var n uint64
	for _, c := range digits {
		if !isDigit(c) {
			return 0, false
		}
		n = n*10 + uint64(c-'0')
	}
	switch {
	case negative && n <= -math.MinInt64:
		return int64(-n), true
	case n <= math.MaxInt64:
		return int64(n), true
	default:
		return 0, false
	}
}

// ParseBytes parses an amount of memory: digits, then an optional unit in either
// case. The units k, m and g are powers of 1000; kb, mb and gb are powers of
// 1024; b is a byte. As in Redis, no digits mean zero. Amounts that overflow an
// int64 are refused.
func ParseBytes(s string) (int64, bool) {
	suffix := strings.TrimLeft(s, "0123456789")
	unit := unitSize(suffix)
	n, err := strconv.ParseInt("0"+s[:len(s)-len(suffix)], 10, 64)
	if unit == 0 || err != nil || n > math.MaxInt64/unit {
		return 0, false
	}
	return n * unit, true
}

// unitSize returns the bytes in a unit, or zero if there is no such unit.
func unitSize(unit string) int64 {
	switch strings.Map(lowerASCII, unit) {
	case "", "b":
		return 1
	case "k":
		return 1e3
	case "m":
		return 1e6
	case "g":
		return 1e9
	case "kb":
		return 1 << 10
	case "mb":
		return 1 << 20
	case "gb":
		return 1 << 30
	default:
		return 0
	}
}

// lowerASCII differs from unicode.ToLower in leaving the Kelvin sign alone.
func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}

func isDigit(c byte) bool { return c-'0' <= 9 }
