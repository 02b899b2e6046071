package bitcmd

import "math"

// A field is an integer within a bitmap, highest bit first. An unsigned one has
// at most 63 bits, so every value is an int64.
type field struct {
	offset int64
	width  uint
	signed bool
}

// overflow says what becomes of a value that its field cannot hold.
type overflow uint8

const (
	wrap overflow = iota
	saturate
	fail
)

// bytesNeeded returns the length of the shortest string that holds the field.
func (f field) bytesNeeded() int { return int(f.offset/8 + (f.offset%8+int64(f.width)+7)/8) }

func (f field) get(b bitmap) int64 { return f.fromTop(b.load(f.offset)) }

func (f field) put(b bitmap, n int64) { b.store(f.offset, f.width, uint64(n)) }

// fromTop returns the value of the highest bits of a word.
func (f field) fromTop(w uint64) int64 {
	if f.signed {
		return int64(w) >> (64 - f.width)
	}
	return int64(w >> (64 - f.width))
}

func (f field) limits() (low, high int64) {
	if f.signed {
		return f.fromTop(1 << 63), f.fromTop(math.MaxInt64)
	}
	return 0, f.fromTop(math.MaxUint64)
}

// add returns the sum of a value of the field and an increment, or false if the policy refuses it.
func (f field) add(n, increment int64, policy overflow) (int64, bool) {
	low, high := f.limits()
	switch sum := n + increment; {
	case increment > 0 && (sum < n || sum > high):
		return f.overflowed(sum, high, policy)
	case increment < 0 && (sum > n || sum < low):
		return f.overflowed(sum, low, policy)
	default:
		return sum, true
	}
}

// fit returns what the field holds when it is set to n, or false if the policy refuses it.
func (f field) fit(n int64, policy overflow) (int64, bool) {
	switch low, high := f.limits(); {
	case low <= n && n <= high:
		return n, true
	case f.signed && n < low && n >= high-math.MaxInt64:
		return f.overflowed(n, low, policy)
	default:
		// Redis also counts as too high any negative number for an unsigned
		// field, and one that is 2^63 or more below the top of a signed field.
		return f.overflowed(n, high, policy)
	}
}

func (f field) overflowed(n, limit int64, policy overflow) (int64, bool) {
	if policy == saturate {
		return limit, true
	}
	return f.fromTop(uint64(n) << (64 - f.width)), policy == wrap
}
