package num

import (
	"bytes"
	"errors"
	"math/big"
	"strconv"
)

// The x87 extended format, which is C's long double on x86-64. The exponents
// are those of big.Float.MantExp, for a mantissa in [0.5, 1).
const (
	extendedPrecision = 64
	extendedMaxExp    = 16384
	extendedMinExp    = -16444 // of the smallest subnormal

	// No number above 10^decimalRange, or below its inverse, is in range.
	decimalRange = 4952
)

const (
	maxDecimalLen = 5119 // Redis refuses a longer operand
	sumDecimals   = 17
)

// The errors of AddDecimal, with Redis' texts for INCRBYFLOAT.
var (
	ErrNotFloat  = errors.New("value is not a valid float")
	errNotFinite = errors.New("increment would produce NaN or Infinity")
)

// ValidDecimal reports whether AddDecimal can read b. It has the syntax of
// [ParseFloat], infinities included, and the range of a long double.
func ValidDecimal(b []byte) bool {
	if _, ok := ParseInt(b); ok {
		return true
	}
	_, ok := parseExtended(b)
	return ok
}

// AddDecimal returns the text that INCRBYFLOAT stores for a + b. On every
// platform it gives Redis' result on x86-64: operands and sum are rounded to a
// 64-bit mantissa, and the sum is written with 17 decimals, less trailing zeros.
func AddDecimal(a, b []byte) (sum []byte, err error) {
	if n, ok := addInts(a, b); ok {
		return strconv.AppendInt(nil, n, 10), nil
	}
	x, okX := parseExtended(a)
	y, okY := parseExtended(b)
	if !okX || !okY {
		return nil, ErrNotFloat
	}
	if x.IsInf() || y.IsInf() || x.Add(x, y).MantExp(nil) > extendedMaxExp {
		return nil, errNotFinite
	}
	return formatExtended(x), nil
}

// addInts adds two integers whose sum is an int64, which a long double holds exactly.
func addInts(a, b []byte) (sum int64, ok bool) {
	x, okX := ParseInt(a)
	y, okY := ParseInt(b)
	sum = x + y
	return sum, okX && okY && (sum > x) == (y > 0)
}

// parseExtended rounds b to a long double. Subnormals keep their full
// precision, which is too far below the 17th decimal to show in any sum.
func parseExtended(b []byte) (*big.Float, bool) {
	lit, ok := scanLiteral(b)
	if !ok || len(b) > maxDecimalLen {
		return nil, false
	}
	f := new(big.Float).SetPrec(extendedPrecision)
	switch {
	case lit.infinite:
		return f.SetInf(lit.negative), true
	case lit.isZero():
		return f, true
	case !setMagnitude(f, &lit) || !inExtendedRange(f):
		return nil, false
	case lit.negative:
		f.Neg(f)
	}
	return f, true
}

// setMagnitude sets f to the absolute value of lit, rounded once. It refuses an
// exponent that is plainly out of range, before computing its power of ten.
func setMagnitude(f *big.Float, lit *literal) bool {
	digits := string(lit.whole) + string(lit.fraction)
	var mantissa, power big.Int
	if lit.hex {
		mantissa.SetString(digits, 16)
		f.SetMantExp(f.SetInt(&mantissa), lit.exponent-4*len(lit.fraction))
		return true
	}
	exp := lit.exponent - len(lit.fraction)
	if exp > decimalRange || exp+len(digits) < -decimalRange {
		return false
	}
	mantissa.SetString(digits, 10)
	power.Exp(big.NewInt(10), big.NewInt(int64(max(exp, -exp))), nil)
	if exp >= 0 {
		f.SetInt(mantissa.Mul(&mantissa, &power))
	} else {
		f.Quo(new(big.Float).SetInt(&mantissa), new(big.Float).SetInt(&power))
	}
	return true
}

// inExtendedRange reports whether f > 0 neither overflows nor rounds to zero.
func inExtendedRange(f *big.Float) bool {
	exp := f.MantExp(nil)
	if exp == extendedMinExp-1 {
		return f.MinPrec() > 1 // exactly half the smallest subnormal rounds down
	}
	return extendedMinExp <= exp && exp <= extendedMaxExp
}

func formatExtended(f *big.Float) []byte {
	// A tiny number has thousands of digits, all of which would round away.
	if f.MantExp(nil) < -extendedPrecision {
		return []byte("0")
	}
	text := f.Append(nil, 'f', sumDecimals)
	text = bytes.TrimSuffix(bytes.TrimRight(text, "0"), []byte("."))
	if string(text) == "-0" {
		return text[1:]
	}
	return text
}
