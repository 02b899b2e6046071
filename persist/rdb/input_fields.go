package rdb

import (
	"encoding/binary"
	"math"
	"strconv"

	"gyre/internal/listpack"
	"gyre/internal/num"
	"gyre/persist/internal/lzf"
)

// number reads what the format calls a length, which may be any number.
func (in *input) number() uint64 { return in.numberFrom(in.byte()) }

func (in *input) numberFrom(first byte) uint64 {
	switch {
	case first < length14:
		return uint64(first)
	case first < length32:
		return uint64(first-length14)<<8 | uint64(in.byte())
	case first == length32:
		return uint64(binary.BigEndian.Uint32(in.take(4)))
	case first == length64:
		return binary.BigEndian.Uint64(in.take(8))
	}
	panic(damage("a length starts with the byte %#x", first))
}

// count reads a number of things that are to follow, or claims to.
func (in *input) count() int { return asCount(in.number()) }

func asCount(n uint64) int {
	if n > math.MaxInt {
		panic(damage("a length of %d is impossible", n))
	}
	return int(n)
}

// signed reads a little-endian integer of 1 to 8 bytes.
func (in *input) signed(size int) int64 {
	var word [8]byte
	unused := 64 - 8*copy(word[:], in.take(size))
	return int64(binary.LittleEndian.Uint64(word[:])) << unused >> unused
}

func (in *input) millis() int64 { return in.signed(8) }

// string reads a string in any of its forms.
func (in *input) string() []byte {
	switch first := in.byte(); first {
	case stringInt8, stringInt16, stringInt32:
		n := in.signed(1 << (first - stringInt8))
		return strconv.AppendInt(in.room(len("-2147483648"))[:0], n, 10)
	case stringLZF:
		return in.compressed()
	default:
		return in.take(asCount(in.numberFrom(first)))
	}
}

func (in *input) compressed() []byte {
	stored, size := in.count(), in.count()
	src := in.take(stored)
	if size > in.maxScratch {
		panic(damage("a compressed string of %d bytes is too long", size))
	}
	// Before a claim gets much memory, it has to be true.
	if size <= inputSize || size == lzf.Size(src) {
		if text := in.room(size); lzf.Decompress(text, src) {
			return text
		}
	}
	panic(damage("a compressed string is damaged"))
}

func (in *input) binaryScore() float64 {
	score := math.Float64frombits(uint64(in.signed(8)))
	if math.IsNaN(score) {
		panic(damage("a score is not a number"))
	}
	return score
}

// textScore reads a score behind a byte that is its length, or stands for it.
func (in *input) textScore() float64 {
	const notANumber, infinity, minusInfinity = 253, 254, 255
	switch n := in.byte(); n {
	case infinity:
		return math.Inf(1)
	case minusInfinity:
		return math.Inf(-1)
	case notANumber:
	default:
		if score, ok := num.ParseFloat(in.take(int(n))); ok {
			return score
		}
	}
	panic(damage("a score is not a number"))
}

func asListpack(b []byte) listpack.Pack {
	p, err := listpack.Accept(b)
	failOn(err)
	return p
}
