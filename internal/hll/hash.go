package hll

import (
	"encoding/binary"
	"math/bits"
)

// place returns an element's register and its rank there.
func place(element []byte) (index int, rank uint8) {
	h := hash(element)
	return int(h % registers), uint8(min(bits.TrailingZeros64(h>>indexBits)+1, maxRank))
}

// hash is Austin Appleby's MurmurHash64A, little-endian, with the seed that the format fixes.
func hash(data []byte) uint64 {
	const (
		seed       = 0xadc83b19
		multiplier = 0xc6a4a7935bd1e995
	)
	fold := func(x uint64) uint64 { return x ^ x>>47 }

	h := seed ^ uint64(len(data))*multiplier
	for ; len(data) >= 8; data = data[8:] {
		h = (h ^ fold(binary.LittleEndian.Uint64(data)*multiplier)*multiplier) * multiplier
	}
	if len(data) > 0 {
		for i, b := range data {
			h ^= uint64(b) << (8 * i)
		}
		h *= multiplier
	}
	return fold(fold(h) * multiplier)
}
