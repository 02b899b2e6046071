package hll

import (
	"encoding/binary"
	"errors"
)

const (
	indexBits = 14
	registers = 1 << indexBits
	maxRank   = 64 - indexBits + 1

	magic      = "HYLL"
	formAt     = 4
	countAt    = 8
	headerSize = 16
	staleBit   = 1 << 63

	denseForm  = 0
	sparseForm = 1

	// empty is the header, then one run of zeros.
	empty = magic + "\x01\x00\x00\x00" + "\x00\x00\x00\x00\x00\x00\x00\x00" + "\x7f\xff"
)

// The ways in which a string can fail to be a sketch.
var (
	errNotSketch = errors.New("hll: the string is not a HyperLogLog")
	errCorrupt   = errors.New("hll: the runs do not add up to the registers")
)

// Sketch is a string with a sound header.
type Sketch []byte

// Open returns a view of value, or errNotSketch. It takes constant time, and so
// does not find damage among the runs.
func Open(value []byte) (Sketch, error) {
	if len(value) < headerSize || string(value[:len(magic)]) != magic {
		return nil, errNotSketch
	}
	if form := value[formAt]; form != sparseForm && (form != denseForm || len(value) != denseSize) {
		return nil, errNotSketch
	}
	return value, nil
}

// IsDense reports whether the sketch has the dense form.
func (s Sketch) IsDense() bool { return s[formAt] == denseForm }

// Cached returns the count kept in the header, and whether it is current.
func (s Sketch) Cached() (int64, bool) {
	n := binary.LittleEndian.Uint64(s[countAt:])
	return int64(n &^ staleBit), n&staleBit == 0
}

// SetCached writes a result of Count into the header.
func (s Sketch) SetCached(n int64) { binary.LittleEndian.PutUint64(s[countAt:], uint64(n)) }

// Invalidate marks the cached count stale.
func (s Sketch) Invalidate() { s[headerSize-1] |= staleBit >> 56 }

// Count estimates the number of distinct elements from the registers.
func (s Sketch) Count() (int64, error) {
	var h histogram
	if s.IsDense() {
		d := s.dense()
		for g := range groups {
			h.addGroup(d.group(g))
		}
	} else if err := s.eachRun(func(_ int, r run) { h[r.rank] += r.length }); err != nil {
		return 0, err
	}
	return h.estimate(), nil
}
