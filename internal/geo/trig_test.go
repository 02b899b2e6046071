package geo

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func precise(x float64) *big.Float { return big.NewFloat(x).SetPrec(200) }

// taylor sums the series of the cosine, from power 0, or of the sine, from power 1.
func taylor(x *big.Float, power int) *big.Float {
	sum, term := precise(0), precise(1)
	if power == 1 {
		term.Set(x)
	}
	for n := power; n < 70; n += 2 {
		sum.Add(sum, term)
		term.Mul(term, x).Mul(term, x).Quo(term, precise(float64(-(n+1)*(n+2))))
	}
	return sum
}

func TestSineAndCosineAreTheNearestFloats(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	angles := []float64{0, math.Pi, -math.Pi, math.Pi / 2, math.Pi - 4e-8, notch / 2, 2 * math.Pi}
	for range 1000 {
		angles = append(angles, (2*r.Float64()-1)*2*math.Pi, math.Ldexp(r.Float64(), -r.IntN(30)))
	}
	for _, x := range angles {
		wantCos, _ := taylor(precise(x), 0).Float64()
		wantSin, _ := taylor(precise(x), 1).Float64()
		require.Equal(t, [2]float64{wantSin, wantCos}, [2]float64{sin(x), cos(x)}, "of %v", x)
	}
}

func TestArcsineIsTheNearestFloat(t *testing.T) {
	assert.Equal(t, 0.0, asin(0))
	assert.Equal(t, math.Pi/2, asin(1))
	sineHalfway := func(from, toward float64) *big.Float {
		angle := precise(math.Nextafter(from, toward))
		return taylor(angle.Add(angle, precise(from)).Quo(angle, precise(2)), 1)
	}
	r := rand.New(rand.NewPCG(2, 0))
	for range 500 {
		small := math.Ldexp(1+r.Float64(), -2-r.IntN(52))
		for _, x := range []float64{r.Float64(), small, 1 - small} {
			angle := asin(x)
			require.Negative(t, sineHalfway(angle, 0).Cmp(precise(x)), "of %v", x)
			require.Positive(t, sineHalfway(angle, 2).Cmp(precise(x)), "of %v", x)
		}
	}
}
