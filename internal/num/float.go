package num

import (
	"bytes"
	"strconv"
)

// maxExponent caps a written exponent, far beyond the range of any float.
const maxExponent = 1 << 24

// ParseFloat parses a float argument: a decimal or hexadecimal number in C's
// syntax, "inf" or "infinity". It refuses NaN, white space, and numbers that
// overflow or that underflow to zero. Only an overflow, or a text longer than
// 30 bytes, may allocate.
func ParseFloat(b []byte) (float64, bool) {
	if n, ok := ParseInt(b); ok {
		return float64(n), true
	}
	lit, ok := scanLiteral(b)
	if !ok {
		return 0, false
	}
	var f float64
	var err error
	if lit.hex && !lit.hasExponent {
		f, err = strconv.ParseFloat(string(b)+"p0", 64) // optional in C, required in Go
	} else {
		f, err = strconv.ParseFloat(string(b), 64)
	}
	if err != nil || f == 0 && !lit.isZero() {
		return 0, false
	}
	return f, true
}

// literal is a floating-point number in C's syntax, cut into its parts.
type literal struct {
	negative, infinite, hex, hasExponent bool

	whole, fraction []byte // the digits on either side of the point
	exponent        int    // a power of two if hex, otherwise of ten
}

func (l *literal) isZero() bool {
	return len(bytes.TrimLeft(l.whole, "0")) == 0 && len(bytes.TrimLeft(l.fraction, "0")) == 0
}

// scanLiteral reports whether the whole of b is a literal.
func scanLiteral(b []byte) (lit literal, ok bool) {
	lit.negative, b = cutSign(b)
	if bytes.EqualFold(b, []byte("inf")) || bytes.EqualFold(b, []byte("infinity")) {
		lit.infinite = true
		return lit, true
	}
	marker := 'e'
	if len(b) > 2 && b[0] == '0' && lowerASCII(rune(b[1])) == 'x' {
		lit.hex, marker, b = true, 'p', b[2:]
	}
	lit.whole, b = cutDigits(b, lit.hex)
	if len(b) > 0 && b[0] == '.' {
		lit.fraction, b = cutDigits(b[1:], lit.hex)
	}
	if len(lit.whole)+len(lit.fraction) == 0 {
		return lit, false
	}
	if len(b) > 0 && lowerASCII(rune(b[0])) == marker {
		lit.hasExponent = true
		lit.exponent, ok = scanExponent(b[1:])
		return lit, ok
	}
	return lit, len(b) == 0
}

func scanExponent(b []byte) (exp int, ok bool) {
	negative, b := cutSign(b)
	digits, rest := cutDigits(b, false)
	for _, c := range digits {
		exp = min(exp*10+int(c-'0'), maxExponent)
	}
	if negative {
		exp = -exp
	}
	return exp, len(digits) > 0 && len(rest) == 0
}

func cutSign(b []byte) (negative bool, rest []byte) {
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		return b[0] == '-', b[1:]
	}
	return false, b
}

func cutDigits(b []byte, hex bool) (digits, rest []byte) {
	i := 0
	for i < len(b) && (isDigit(b[i]) || hex && isHexLetter(b[i])) {
		i++
	}
	return b[:i], b[i:]
}

func isHexLetter(c byte) bool { return 'a' <= c && c <= 'f' || 'A' <= c && c <= 'F' }
