package observe

import (
	"iter"
	"math"
	"math/bits"
	"time"
)

const (
	// Each doubling of a duration is cut into 1<<stepBits buckets, so an error is 3% at most.
	stepBits = 5
	// Longer durations count as 1<<rangeBits - 1 nanoseconds, a little over a second.
	rangeBits = 30
)

// histogram counts durations.
type histogram [(rangeBits - stepBits + 1) << stepBits]int64

func bucketOf(d time.Duration) int {
	nanos := min(uint64(d), 1<<rangeBits-1)
	shift := max(bits.Len64(nanos)-stepBits-1, 0)
	return shift<<stepBits + int(nanos>>shift)
}

// longestIn returns the longest duration that a bucket counts.
func longestIn(bucket int) time.Duration {
	shift := max(bucket>>stepBits-1, 0)
	return time.Duration(bucket-shift<<stepBits+1)<<shift - 1
}

func (h *histogram) add(d time.Duration) { h[bucketOf(d)]++ }

func (h *histogram) count() (n int64) {
	for _, inBucket := range h {
		n += inBucket
	}
	return n
}

// percentile returns a duration that p percent of all do not exceed.
func (h *histogram) percentile(p float64) time.Duration {
	left := max(int64(math.Round(p/100*float64(h.count()))), 1)
	for bucket, n := range h {
		if left -= n; left <= 0 {
			return longestIn(bucket)
		}
	}
	return 0
}

// doublings yields bounds in microseconds that double from 1, each with the number of
// durations within it. It skips those that add none.
func (h *histogram) doublings() iter.Seq2[int64, int64] {
	return func(yield func(micros, within int64) bool) {
		var within, yielded int64
		for bucket, n := range h {
			within += n
			end := longestIn(bucket) + 1
			if end < 1024 || end&(end-1) != 0 || within == yielded {
				continue
			}
			// Redis' bounds are this much over a power of two, and dashboards select by them.
			if yielded = within; !yield((end + end/128 - 1).Microseconds(), within) {
				return
			}
		}
	}
}
