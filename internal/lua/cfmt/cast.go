package cfmt

import "math"

// Long is the cast to long. Whatever does not fit becomes the least value.
func Long(x float64) int64 {
	if x >= -(1<<63) && x < 1<<63 {
		return int64(x)
	}
	return math.MinInt64
}

// UnsignedLong is the cast to unsigned long. Negative numbers wrap around.
func UnsignedLong(x float64) uint64 {
	if x >= 1<<63 {
		return uint64(Long(x-(1<<63))) ^ 1<<63
	}
	return uint64(Long(x))
}

// Int is the cast to int. Whatever does not fit becomes the least value.
func Int(x float64) int32 {
	if x > -1<<31-1 && x < 1<<31 {
		return int32(x)
	}
	return -1 << 31
}
