// Package cfmt converts numbers as C does with glibc on x86-64: printf, strtod and
// casts. Lua leaves all three to C, so scripts can see the details.
package cfmt

import (
	"bytes"
	"math"
	"strconv"
)

// A Spec is one conversion of printf.
type Spec struct {
	Left, Plus, Space, Alternate, Zero bool // the flags -, +, space, # and 0

	Width     int
	Precision int // negative if none was given
	Verb      byte
}

// AppendString formats for %s.
func (f Spec) AppendString(dst []byte, s string) []byte {
	if f.Precision >= 0 && f.Precision < len(s) {
		s = s[:f.Precision]
	}
	return f.pad(append(dst, s...), len(dst), -1)
}

// AppendInt formats for %d, %i, %o, %u, %x and %X. The last four see n as unsigned.
func (f Spec) AppendInt(dst []byte, n int64) []byte {
	start, magnitude, base := len(dst), uint64(n), 10
	switch f.Verb {
	case 'd', 'i':
		if dst = f.appendSign(dst, n < 0); n < 0 {
			magnitude = -magnitude
		}
	case 'o':
		base = 8
	case 'x', 'X':
		if base = 16; f.Alternate && n != 0 {
			dst = append(dst, "0x"...)
		}
	}
	digits := len(dst)
	if n != 0 || f.Precision != 0 {
		dst = strconv.AppendUint(dst, magnitude, base)
	}
	dst = insert(dst, digits, '0', f.Precision-(len(dst)-digits))
	if base == 8 && f.Alternate && (len(dst) == digits || dst[digits] != '0') {
		dst = insert(dst, digits, '0', 1)
	}
	if f.Precision >= 0 {
		digits = -1
	}
	return f.pad(f.setCase(dst, start), start, digits)
}

// AppendFloat formats for %e, %E, %f, %g and %G.
func (f Spec) AppendFloat(dst []byte, x float64) []byte {
	start := len(dst)
	dst = f.appendSign(dst, math.Signbit(x))
	digits := len(dst)
	switch {
	case math.IsNaN(x):
		dst, digits = append(dst, "nan"...), -1
	case math.IsInf(x, 0):
		dst, digits = append(dst, "inf"...), -1
	default:
		dst = f.appendFinite(dst, math.Abs(x))
	}
	return f.pad(f.setCase(dst, start), start, digits)
}

func (f Spec) appendFinite(dst []byte, x float64) []byte {
	start, style, precision := len(dst), f.Verb|0x20, f.Precision
	if precision < 0 {
		precision = 6
	}
	if style == 'g' {
		precision = max(precision, 1)
		if precision <= 15 && x < math.Pow10(precision) && x == math.Trunc(x) && !f.Alternate {
			return strconv.AppendInt(dst, int64(x), 10)
		}
		dst = strconv.AppendFloat(dst, x, 'e', precision-1, 64)
		e := start + bytes.IndexByte(dst[start:], 'e')
		exponent, _ := strconv.Atoi(string(dst[e+1:]))
		if exponent >= -4 && exponent < precision {
			dst = strconv.AppendFloat(dst[:start], x, 'f', precision-1-exponent, 64)
		}
	} else {
		dst = strconv.AppendFloat(dst, x, style, precision, 64)
	}

	mantissa, exponent := dst[start:], dst[len(dst):]
	if e := bytes.IndexByte(mantissa, 'e'); e >= 0 {
		mantissa, exponent = mantissa[:e], mantissa[e:]
	}
	switch hasPoint := bytes.IndexByte(mantissa, '.') >= 0; {
	case f.Alternate && !hasPoint:
		return insert(dst, start+len(mantissa), '.', 1)
	case !f.Alternate && hasPoint && style == 'g':
		mantissa = bytes.TrimSuffix(bytes.TrimRight(mantissa, "0"), []byte("."))
		return append(dst[:start+len(mantissa)], exponent...)
	}
	return dst
}

func (f Spec) appendSign(dst []byte, negative bool) []byte {
	switch {
	case negative:
		return append(dst, '-')
	case f.Plus:
		return append(dst, '+')
	case f.Space:
		return append(dst, ' ')
	}
	return dst
}

// setCase puts dst[start:] in capitals if the verb is one.
func (f Spec) setCase(dst []byte, start int) []byte {
	for i := start; f.Verb < 'a' && i < len(dst); i++ {
		if dst[i] >= 'a' {
			dst[i] -= 'a' - 'A'
		}
	}
	return dst
}

// pad widens dst[start:]. Zeros go in at digits, which is negative if they are not allowed.
func (f Spec) pad(dst []byte, start, digits int) []byte {
	missing := f.Width - (len(dst) - start)
	switch {
	case f.Left:
		return insert(dst, len(dst), ' ', missing)
	case f.Zero && digits >= 0:
		return insert(dst, digits, '0', missing)
	}
	return insert(dst, start, ' ', missing)
}

func insert(dst []byte, at int, b byte, count int) []byte {
	if count <= 0 {
		return dst
	}
	dst = append(dst, make([]byte, count)...)
	copy(dst[at+count:], dst[at:])
	for i := range count {
		dst[at+i] = b
	}
	return dst
}
