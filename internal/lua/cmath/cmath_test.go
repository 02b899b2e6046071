package cmath

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPowersOfTenAreTheLiterals(t *testing.T) {
	for n := -280; n <= 308; n++ {
		literal, err := strconv.ParseFloat("1e"+strconv.Itoa(n), 64)
		require.NoError(t, err)
		if n != 23 { // exactly halfway between two floats
			assert.Equal(t, literal, Pow(10, float64(n)))
		}
		assert.Equal(t, float64(n), Log10(literal))
	}
}

func TestResultsAreTheNearestFloat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		x, n := random.NormFloat64()*10, random.IntN(60)
		exact := big.NewFloat(1).SetPrec(4096)
		for range n {
			exact.Mul(exact, big.NewFloat(x))
		}
		want, _ := exact.Float64()
		require.Equal(t, want, Pow(x, float64(n)), "%v^%d", x, n)
		require.Equal(t, 1/x, Pow(x, -1))
		require.Equal(t, math.Sqrt(math.Abs(x)), Pow(math.Abs(x), 0.5))
	}
	assert.Equal(t, math.E, Exp(1))
	assert.Equal(t, math.Ln10, Log(10))
}
