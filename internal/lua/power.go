package lua

import "math"

// Pow is C's pow. Go's math.Pow rounds at each of its multiplications, which shows in fourteen digits once
// the exponent is in the hundreds and makes 10^-5 differ from 1e-5; this one carries twice the precision.
func Pow(x, y float64) float64 {
	if x < 0 && !math.IsInf(x, 0) && !math.IsNaN(y) && y != math.Floor(y) {
		return math.Copysign(math.NaN(), -1)
	}
	rough := math.Pow(x, y)
	whole, fraction := math.Modf(math.Abs(y))
	if size := math.Abs(rough); whole < 2 || whole > 1<<40 || !(size > 0x1p-1022 && size <= math.MaxFloat64) {
		return rough
	}
	result, square := widen(math.Pow(math.Abs(x), fraction)), widen(x)
	for n := int64(whole); n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.times(square)
		}
		square = square.times(square)
	}
	if y > 0 {
		return math.Ldexp(result.high, result.exponent)
	}
	q := 1 / result.high
	return math.Ldexp(q+q*(math.FMA(-q, result.high, 1)-q*result.low), -result.exponent)
}

// wide is (high + low) * 2^exponent.
type wide struct {
	high, low float64
	exponent  int
}

func widen(f float64) wide {
	fraction, exponent := math.Frexp(f)
	return wide{high: fraction, exponent: exponent}
}

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high)
	rest := math.FMA(a.high, b.high, -product) + (a.high*b.low + a.low*b.high)
	high := product + rest
	w := wide{high, rest - (high - product), a.exponent + b.exponent}
	if math.Abs(high) < 0.5 {
		return wide{2 * w.high, 2 * w.low, w.exponent - 1}
	}
	return w
}
