package resp

import (
	"bytes"
	"math"
	"strconv"
)

// maxFloatLen bounds the text of AppendFloat and of strconv's 'e' format.
const maxFloatLen = 32

// AppendFloat appends f in the form Redis 7.2 gives a double: "inf", "-inf" or
// "nan"; every digit of an integer up to 2^62; otherwise the fewest digits that
// read back as f, with an exponent if f is very large or very small.
//
// Redis' digit generator, Grisu2, gives a few doubles in a thousand more digits
// or another last digit. Both texts read back as the same double.
func AppendFloat(dst []byte, f float64) []byte {
	switch {
	case f == 0 && math.Signbit(f):
		return append(dst, "-0"...)
	case math.Abs(f) <= 1<<62 && f == float64(int64(f)):
		return strconv.AppendInt(dst, int64(f), 10)
	case math.IsNaN(f):
		return append(dst, "nan"...)
	}
	if f < 0 {
		dst, f = append(dst, '-'), -f
	}
	if math.IsInf(f, 1) {
		return append(dst, "inf"...)
	}
	var buf [maxFloatLen]byte
	digits, exp := shortestDigits(buf[:0], f)
	return appendDigits(dst, digits, exp)
}

// shortestDigits returns the significant digits of f > 0, stored in buf, and
// the power of ten of the first one.
func shortestDigits(buf []byte, f float64) (digits []byte, exp int) {
	text := strconv.AppendFloat(buf, f, 'e', -1, 64)
	e := bytes.LastIndexByte(text, 'e')
	for _, c := range text[e+2:] {
		exp = exp*10 + int(c-'0')
	}
	if text[e+1] == '-' {
		exp = -exp
	}
	if e == 1 {
		return text[:1], exp
	}
	text[1] = text[0] // over the decimal point
	return text[1:e], exp
}

// appendDigits lays out significant digits whose first has the weight 10^exp.
func appendDigits(dst, digits []byte, exp int) []byte {
	const zeros = "0000000"
	decimals := len(digits) - 1 - exp
	if decimals < -len(zeros) || decimals > 6 && (exp > 3 || exp < -3) {
		return appendScientific(dst, digits, exp)
	}
	switch {
	case decimals <= 0:
		return append(append(dst, digits...), zeros[:-decimals]...)
	case exp >= 0:
		dst = append(append(dst, digits[:exp+1]...), '.')
		return append(dst, digits[exp+1:]...)
	default:
		dst = append(append(dst, "0."...), zeros[:-exp-1]...)
		return append(dst, digits...)
	}
}

func appendScientific(dst, digits []byte, exp int) []byte {
	dst = append(dst, digits[0])
	if len(digits) > 1 {
		dst = append(append(dst, '.'), digits[1:]...)
	}
	dst = append(dst, 'e')
	if exp >= 0 {
		dst = append(dst, '+')
	}
	return strconv.AppendInt(dst, int64(exp), 10)
}
