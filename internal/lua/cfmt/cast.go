package cfmt

import "gyre/internal/lua"

// UnsignedLong is the cast to unsigned long. Negative numbers wrap around.
func UnsignedLong(x float64) uint64 {
	if x >= 1<<63 {
		return uint64(lua.Truncate(x-(1<<63))) ^ 1<<63
	}
	return uint64(lua.Truncate(x))
}

// Int is the cast to int. Whatever does not fit becomes the least value.
func Int(x float64) int32 {
	if x > -1<<31-1 && x < 1<<31 {
		return int32(x)
	}
	return -1 << 31
}
