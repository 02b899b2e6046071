package load

import (
	"math"
	"math/bits"
	"time"
)

// precision is the number of bits kept after a duration's leading one: buckets are under 1% wide.
const precision = 7

// Histogram counts durations in constant space. The zero value is empty.
type Histogram struct {
	counts  [(64 - precision) << precision]int
	total   int
	longest time.Duration
}

// Record adds a duration, which must not be negative.
func (h *Histogram) Record(d time.Duration) {
	shift := max(bits.Len64(uint64(d))-precision-1, 0)
	h.counts[shift<<precision+int(d>>shift)]++
	h.total++
	h.longest = max(h.longest, d)
}

// Max returns the longest duration, exactly.
func (h *Histogram) Max() time.Duration { return h.longest }

// Quantile returns the duration that a share q of the records do not exceed, at most 1% high.
func (h *Histogram) Quantile(q float64) time.Duration {
	rank := max(int(math.Ceil(q*float64(h.total))), 1)
	for bucket, count := range h.counts[:] {
		if rank -= count; rank <= 0 {
			shift := max(bucket>>precision-1, 0)
			return min(time.Duration(bucket-shift<<precision+1)<<shift-1, h.longest)
		}
	}
	return h.longest
}
