package observe

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBucketsFollowEachOther(t *testing.T) {
	for bucket := range len(histogram{}) - 1 {
		require.Equal(t, bucket, bucketOf(longestIn(bucket)))
		require.Equal(t, bucket+1, bucketOf(longestIn(bucket)+1))
	}
	assert.Equal(t, len(histogram{})-1, bucketOf(time.Hour))
}

func TestPercentilesAreCloseToTheExactOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var h histogram
	all := make([]time.Duration, 10_000)
	for i := range all {
		all[i] = time.Duration(1 + rng.Int64N(1<<rng.IntN(30)))
		h.add(all[i])
	}
	slices.Sort(all)
	for p, rank := range map[float64]int{0: 1, 50: 5000, 99: 9900, 99.9: 9990, 100: 10_000} {
		assert.GreaterOrEqual(t, h.percentile(p), all[rank-1], p)
		assert.LessOrEqual(t, h.percentile(p), all[rank-1]*33/32, p)
	}
}

func TestDoublingsHaveTheBoundsOfRedis(t *testing.T) {
	var h histogram
	for _, d := range []time.Duration{100, 900, 3 * time.Microsecond, 20 * time.Microsecond, time.Millisecond, time.Minute} {
		h.add(d)
	}
	assert.Equal(t, map[int64]int64{1: 2, 4: 3, 33: 4, 1056: 5, 1082130: 6}, maps.Collect(h.doublings()))
}
