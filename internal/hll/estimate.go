package hll

import "math"

// histogram counts the registers of each rank. Only a forged value has ranks
// above maxRank, and the estimate leaves them out.
type histogram [1 << rankBits]int

func (h *histogram) addGroup(lanes uint64) {
	for range groupSize {
		h[lanes&rankMask]++
		lanes >>= 8
	}
}

// estimate is the improved estimator of Otmar Ertl, "New cardinality estimation
// algorithms for HyperLogLog sketches" (2017), which needs no table of biases.
//
// Counts must be the same everywhere, so here and in the two series a conversion
// keeps the compiler from fusing a product into a sum, which rounds differently.
func (h *histogram) estimate() int64 {
	const (
		m     = registers
		alpha = 1 / (2 * math.Ln2)
	)
	sum := float64(m * tau(1-float64(h[maxRank])/m))
	for rank := maxRank - 1; rank > 0; rank-- {
		sum = (sum + float64(h[rank])) / 2
	}
	sum += float64(m * sigma(float64(h[0])/m))
	if n := math.Round(alpha * m * m / sum); n < math.MaxInt64 {
		return int64(n)
	}
	return math.MaxInt64
}

// sigma corrects for the share x of registers that are empty: x + Σ x^(2^k) 2^(k-1).
func sigma(x float64) float64 {
	if x == 1 {
		return math.Inf(1)
	}
	for sum, weight := x, 1.0; ; weight *= 2 {
		x *= x
		next := sum + float64(x*weight)
		if next == sum {
			return sum
		}
		sum = next
	}
}

// tau corrects for the share 1-x of registers that are full: (1 - x - Σ (1 - x^(2^-k))² 2^-k) / 3.
func tau(x float64) float64 {
	if x == 0 || x == 1 {
		return 0
	}
	for sum, weight := 1-x, 0.5; ; weight /= 2 {
		x = math.Sqrt(x)
		next := sum - float64((1-x)*(1-x)*weight)
		if next == sum {
			return sum / 3
		}
		sum = next
	}
}
