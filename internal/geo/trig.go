package geo

import (
	"math"
	"math/big"
)

// Package math's trigonometry is off by a few units in the last place, and not
// by the same on every processor. The functions here carry some 15 bits more
// than a float64 and round once. They nearly always give the nearest float64,
// as the C library under Redis does, so distances agree to the last digit.
//
// An angle is split into a whole number of notches, whose sine and cosine are
// in a table, and a rest so small that three terms of a series are enough.

const (
	quarterTurn = 128 // notches
	fullTurn    = 4 * quarterTurn

	notch     = math.Pi / 2 / quarterTurn
	notchHigh = 0x1.921fb54442d18p-7 // the nearest float64
	notchLow  = notch - notchHigh
)

// wide is a number held as the sum of a float64 and a much smaller one.
type wide struct{ high, low float64 }

// exactSum returns a + b with nothing lost.
func exactSum(a, b float64) wide {
	sum := a + b
	partOfB := sum - a
	return wide{sum, (a - (sum - partOfB)) + (b - partOfB)}
}

// sines holds the sine at each notch. It never changes.
var sines = tabulateSines()

func tabulateSines() (table [fullTurn]wide) {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(192) }
	// Halve a right angle down to a notch: 2 cos(x/2) = √(2 + 2 cos x).
	twiceCos := number(0)
	for n := quarterTurn; n > 1; n /= 2 {
		twiceCos.Sqrt(twiceCos.Add(twiceCos, number(2)))
	}
	// Walk down from the crest: sin(x-h) = 2 cos(h) sin(x) - sin(x+h).
	here, above := number(1), number(0).Quo(twiceCos, number(2))
	for n := quarterTurn; n > 0; n-- {
		high, _ := here.Float64()
		low, _ := number(0).Sub(here, number(high)).Float64()
		table[n], table[fullTurn/2-n] = wide{high, low}, wide{high, low}
		table[fullTurn-n], table[fullTurn/2+n] = wide{-high, -low}, wide{-high, -low}
		below := number(0).Mul(twiceCos, here)
		here, above = below.Sub(below, above), here
	}
	return table
}

func sin(x float64) float64 { return wideSin(x, 0).high }
func cos(x float64) float64 { return wideSin(x, quarterTurn).high }

// wideSin returns the sine of x radians, at most a few turns, plus some notches.
func wideSin(x float64, notches int) wide {
	n := math.RoundToEven(x * (1 / notch))
	rest := exactSum(math.FMA(-n, notchHigh, x), float64(-n*notchLow))
	at := uint(int(n) + notches)
	s, c := sines[at%fullTurn], sines[(at+quarterTurn)%fullTurn]

	// sin(a+r) = sin a + r cos a + sin a (cos r - 1) + cos a (sin r - r).
	// Only the first two terms are large enough to need more than a float64.
	r, square := rest.high, rest.high*rest.high
	cosTail := square * math.FMA(square, math.FMA(square, -1.0/720, 1.0/24), -1.0/2)
	sinTail := r * square * math.FMA(square, math.FMA(square, -1.0/5040, 1.0/120), -1.0/6)
	slope := float64(c.high * r)
	sum := exactSum(s.high, slope)
	low := math.FMA(c.low, r, sum.low+s.low+math.FMA(c.high, r, -slope))
	low = math.FMA(c.high, float64(sinTail)+rest.low, low)
	low = math.FMA(s.high, math.FMA(-r, rest.low, cosTail), low)
	return exactSum(sum.high, low)
}

// asin takes an x from 0 to 1. It mends package math's answer with a step of Newton's method.
func asin(x float64) float64 {
	angle := math.Asin(x)
	if x == 1 {
		return angle
	}
	s := wideSin(angle, 0)
	return angle - (s.high-x+s.low)/math.Sqrt((1-x)*(1+x))
}
