package bitcmd

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A bitmap is a string seen as bits. Bit zero is the highest of the first byte,
// and every bit past the end reads as zero.
type bitmap []byte

// stride is the number of bytes that a long loop takes at once: four words.
const stride = 32

// word loads the i-th word of a stride, for loops in which the order of the bits
// does not matter.
func word(b *[stride]byte, i int) uint64 { return binary.NativeEndian.Uint64(b[8*i:]) }

// bits returns the length of the bitmap.
func (b bitmap) bits() int64 { return 8 * int64(len(b)) }

// load returns the 64 bits from an offset on, the first of them highest.
func (b bitmap) load(offset int64) uint64 {
	window, skip := b[min(offset/8, int64(len(b))):], uint(offset%8)
	var padded [9]byte
	if len(window) < len(padded) {
		copy(padded[:], window)
		window = padded[:]
	}
	return binary.BigEndian.Uint64(window)<<skip | uint64(window[8])>>(8-skip)
}

// store writes the low width bits of value at an offset. They must fit.
func (b bitmap) store(offset int64, width uint, value uint64) {
	window, skip := b[offset/8:], uint(offset%8)
	mask, value := uint64(math.MaxUint64)<<(64-width), value<<(64-width)
	head := b.load(offset&^7)&^(mask>>skip) | value>>skip
	if len(window) >= 8 {
		binary.BigEndian.PutUint64(window, head)
	} else {
		copy(window, binary.BigEndian.AppendUint64(make([]byte, 0, 8), head))
	}
	if skip+width > 64 {
		window[8] = window[8]&^byte(mask<<(8-skip)) | byte(value<<(8-skip))
	}
}

// count returns the number of ones from one offset up to another, both within the bitmap.
func (b bitmap) count(from, to int64) int {
	// Start at a whole byte, and take back the ones that come too early.
	n := -bits.OnesCount64(b.load(from&^7) >> (64 - uint(from%8)))
	rest := b[from/8 : to/8]
	for ; len(rest) >= stride; rest = rest[stride:] {
		s := (*[stride]byte)(rest)
		n += bits.OnesCount64(word(s, 0)) + bits.OnesCount64(word(s, 1)) +
			bits.OnesCount64(word(s, 2)) + bits.OnesCount64(word(s, 3))
	}
	for at := to&^7 - rest.bits(); at < to; at += 64 {
		n += bits.OnesCount64(b.load(at) >> (64 - min(to-at, 64)))
	}
	return n
}

// find returns the offset of the first such bit from one offset up to another,
// both within the bitmap. If there is none it returns to.
func (b bitmap) find(one bool, from, to int64) int64 {
	var other uint64 // a word without the wanted bit
	if !one {
		other = math.MaxUint64
	}
	for at := from; at < to; {
		if w := b.load(at) ^ other; w != 0 {
			return min(at+int64(bits.LeadingZeros64(w)), to)
		}
		at = (at + 64) &^ 7
		at += 8 * int64(leadingStrides(b[min(at, to)/8:to/8], other))
	}
	return to
}

// leadingStrides returns the length of the whole strides at the front of b that hold only w.
func leadingStrides(b []byte, w uint64) int {
	rest := b
	for ; len(rest) >= stride; rest = rest[stride:] {
		if s := (*[stride]byte)(rest); (word(s, 0)^w)|(word(s, 1)^w)|(word(s, 2)^w)|(word(s, 3)^w) != 0 {
			break
		}
	}
	return len(b) - len(rest)
}
