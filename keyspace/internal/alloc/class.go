package alloc

import "math/bits"

// Size classes step by 8 bytes up to 256, and by a sixteenth of each power of
// two from there, so rounding wastes at most 6% of a larger block. A block
// whose size is a power of two is aligned to that size, up to a system page.
const (
	maxClassSize = 32 << 10
	classCount   = 32 + 7*16

	// noClass marks a page that holds one large block.
	noClass = classCount
)

// classOf returns the smallest class that holds n bytes, 0 < n <= maxClassSize.
func classOf(n int) int {
	last := uint(n - 1)
	if last < 256 {
		return int(last >> 3)
	}
	shift := bits.Len(last) - 5
	return (shift-3)*16 + int(last>>shift)
}

func classSize(class int) int {
	if class < 32 {
		return (class + 1) << 3
	}
	return (class%16 + 17) << (class/16 + 2)
}

// classTier returns the log2 of the page size for a class: large enough for
// eight blocks, and no larger, because a page is returned only when empty.
func classTier(class int) int {
	if classSize(class) <= 4<<10 {
		return minTier
	}
	return minTier + 2
}

func classCapacity(class int) int { return 1 << classTier(class) / classSize(class) }
