// Package lzf reads and writes LZF, the compression of strings in RDB files.
// Compressed data is a sequence of these:
//
//	000nnnnn  bytes...            n+1 literal bytes
//	nnnddddd  dddddddd            n+2 bytes that begin d+1 back; n is 1 to 6
//	111ddddd  nnnnnnnn  dddddddd  n+9 bytes that begin d+1 back
package lzf

import "encoding/binary"

const (
	maxLiterals = 32
	maxDistance = 1 << 13
	longMatch   = 9
	maxMatch    = longMatch + 255

	hashBits = 13
)

// A Compressor remembers where it has seen each group of four bytes. The zero
// value is ready to use, by one goroutine at a time.
type Compressor struct {
	// Positions count on from one input to the next, so what an earlier input
	// left behind lies before the start of this one, and is passed over.
	seen  [1 << hashBits]uint32
	start uint32
}

// Compress writes src to dst and returns the size of the result, or 0 if that
// does not fit in len(dst) bytes.
func (c *Compressor) Compress(dst, src []byte) int {
	start := c.start
	c.start += uint32(len(src))
	out, pending := 0, 0 // src[pending:i] has no match, and is not yet written
	for i := 0; i+4 <= len(src); {
		group := binary.LittleEndian.Uint32(src[i:])
		slot := &c.seen[group*0x9e3779b1>>(32-hashBits)]
		distance := start + uint32(i) - *slot
		*slot = start + uint32(i)
		from := i - int(distance)
		if distance-1 >= maxDistance || from < 0 || binary.LittleEndian.Uint32(src[from:]) != group {
			// The longer nothing matches, the fewer places are tried.
			i += 1 + min((i-pending)>>6, 16)
			continue
		}
		n := 4
		for limit := min(maxMatch, len(src)-i); n < limit && src[from+n] == src[i+n]; {
			n++
		}
		if out = putLiterals(dst, out, src[pending:i]); out < 0 {
			return 0
		}
		if out = putMatch(dst, out, n, distance-1); out < 0 {
			return 0
		}
		i += n
		pending = i
	}
	if len(src)-pending > len(dst)-out {
		return 0
	}
	return max(putLiterals(dst, out, src[pending:]), 0)
}

// putLiterals and putMatch write at dst[out:]. They return where they ended,
// or -1 if there is no room.
func putLiterals(dst []byte, out int, b []byte) int {
	for len(b) > 0 {
		n := min(len(b), maxLiterals)
		if n >= len(dst)-out {
			return -1
		}
		dst[out] = byte(n - 1)
		out += 1 + copy(dst[out+1:], b[:n])
		b = b[n:]
	}
	return out
}

func putMatch(dst []byte, out, n int, d uint32) int {
	switch room := len(dst) - out; {
	case n < longMatch && room >= 2:
		dst[out], dst[out+1] = byte(n-2)<<5|byte(d>>8), byte(d)
		return out + 2
	case room >= 3:
		dst[out], dst[out+1], dst[out+2] = 7<<5|byte(d>>8), byte(n-longMatch), byte(d)
		return out + 3
	}
	return -1
}

// Size returns the number of bytes that src stands for, if it is well formed.
func Size(src []byte) (size int) {
	for i := 0; i < len(src)-1; i += 2 {
		switch head := int(src[i]); {
		case head < maxLiterals:
			size += head + 1
			i += head
		case head>>5+2 < longMatch:
			size += head>>5 + 2
		default:
			i++
			size += longMatch + int(src[i])
		}
	}
	return size
}

// Decompress fills dst from src. It reports whether src is well formed and
// stands for exactly len(dst) bytes.
func Decompress(dst, src []byte) bool {
	out := 0
	for i := 0; i < len(src); {
		head := int(src[i])
		i++
		if head < maxLiterals {
			n := head + 1
			if n > len(src)-i || n > len(dst)-out {
				return false
			}
			out += copy(dst[out:], src[i:i+n])
			i += n
			continue
		}
		n := head>>5 + 2
		if n == longMatch && i < len(src) {
			n += int(src[i])
			i++
		}
		if i == len(src) {
			return false
		}
		from := out - (head&31<<8 | int(src[i])) - 1
		i++
		if from < 0 || n > len(dst)-out {
			return false
		}
		// A match that overlaps its source repeats it, twice as much each round.
		for end := out + n; out < end; {
			out += copy(dst[out:end], dst[from:out])
		}
	}
	return out == len(dst)
}
