// Package cmath computes powers and logarithms to the nearest float64. The C library under
// Lua all but always gives that too, whereas Go's math package may be several units off in
// the last place: there, 10^308 is not 1e308 and the logarithm of 1000 is not 3.
//
// Infinities, NaNs and results close to underflow are left to the math package.
package cmath

import "math"

// Pow returns x to the power y.
func Pow(x, y float64) float64 {
	if y == 2 {
		return x * x
	}
	rough := WithNaNSign(math.Pow(x, y), x, y)
	size := math.Abs(rough)
	exact := y == math.Trunc(y) && (x == 2 || x == math.Trunc(x) && y >= 0 && size < 1<<53)
	if exact || !ordinary(size) || y == 0 || math.Abs(x) == 1 {
		return rough
	}
	return math.Copysign(exp(log(math.Abs(x)).times(wide{y, 0})), rough)
}

// Exp returns e to the power x.
func Exp(x float64) float64 {
	if x > -660 && x < 710 {
		return exp(wide{x, 0})
	}
	return math.Exp(x)
}

// Log returns the natural logarithm of x.
func Log(x float64) float64 { return scaledLog(x, wide{1, 0}) }

// Log10 returns the decimal logarithm of x.
func Log10(x float64) float64 {
	if x < 0 {
		return math.NaN() // positive in glibc, unlike that of log
	}
	return scaledLog(x, log10OfE)
}

func scaledLog(x float64, factor wide) float64 {
	if x > 0 && x <= math.MaxFloat64 {
		return log(x).times(factor).high
	}
	return WithNaNSign(math.Log(x), x, x)
}

// WithNaNSign gives a function's result the sign that it has in C on x86-64 if it is a NaN,
// because tostring shows it: an argument's NaN passes through, and a new one is negative.
func WithNaNSign(result, x, y float64) float64 {
	switch {
	case !math.IsNaN(result):
		return result
	case math.IsNaN(x):
		return x
	case math.IsNaN(y):
		return y
	}
	return math.Copysign(result, -1)
}

func ordinary(size float64) bool { return size > 0x1p-960 && size <= math.MaxFloat64 }

// A wide number is the sum of two floats, and so has about 106 bits. High is the sum, rounded.
type wide struct{ high, low float64 }

func sum(a, b float64) wide {
	high := a + b
	fromB := high - a
	return wide{high, (a - (high - fromB)) + (b - fromB)}
}

func (a wide) plus(b wide) wide {
	s := sum(a.high, b.high)
	return sum(s.high, s.low+a.low+b.low)
}

func (a wide) times(b wide) wide {
	high := float64(a.high * b.high) // the conversion forbids fusing
	return sum(high, math.FMA(a.high, b.high, -high)+a.high*b.low+a.low*b.high)
}

func (a wide) inverse() wide {
	high := 1 / a.high
	return sum(high, high*(math.FMA(-high, a.high, 1)-high*a.low))
}

var (
	ln2      = wide{math.Ln2, 2.3190468138462996e-17}
	log10OfE = wide{math.Log10E, 1.098319650216765e-17}

	// The series are long enough for 80 bits on the ranges that exp and log reduce to.
	expSeries, atanhSeries = func() (e [19]wide, a [16]wide) {
		factorial := 1.0
		for n := range e {
			factorial *= float64(max(n, 1))
			e[n] = wide{factorial, 0}.inverse()
		}
		for n := range a {
			a[n] = wide{float64(2*n + 1), 0}.inverse()
		}
		return e, a
	}()
)

func polynomial(coefficients []wide, x wide) (y wide) {
	for n := len(coefficients) - 1; n >= 0; n-- {
		y = y.times(x).plus(coefficients[n])
	}
	return y
}

// exp uses e^x = 2^k e^(x - k ln 2).
func exp(x wide) float64 {
	k := math.Round(x.high / math.Ln2)
	return math.Ldexp(polynomial(expSeries[:], x.plus(ln2.times(wide{-k, 0}))).high, int(k))
}

// log uses ln(m 2^k) = k ln 2 + 2 atanh((m-1)/(m+1)), with m close to 1.
func log(x float64) wide {
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = 2*m, k-1
	}
	z := sum(m, 1).inverse().times(wide{m - 1, 0})
	atanh := z.times(polynomial(atanhSeries[:], z.times(z)))
	return atanh.plus(atanh).plus(ln2.times(wide{float64(k), 0}))
}
