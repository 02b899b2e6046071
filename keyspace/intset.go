package keyspace

import (
	"encoding/binary"
	"errors"
)

// intset is a sorted array of distinct integers, in Redis' format:
//
//	| width (4) | count (4) | integer | integer | ... |
//
// All are little-endian. The integers share a width of 2, 4 or 8 bytes, which
// never shrinks. Spare bytes may follow them.
type intset []byte

const intsetHeaderSize = 8

func intsetSize(width, count int) int { return intsetHeaderSize + width*count }

// widthOf returns the least width that holds n.
func widthOf(n int64) int {
	switch n {
	case int64(int16(n)):
		return 2
	case int64(int32(n)):
		return 4
	}
	return 8
}

func (s intset) width() int { return int(binary.LittleEndian.Uint32(s)) }
func (s intset) len() int   { return int(binary.LittleEndian.Uint32(s[4:])) }

func (s intset) setHeader(width, count int) {
	binary.LittleEndian.PutUint32(s, uint32(width))
	binary.LittleEndian.PutUint32(s[4:], uint32(count))
}

func (s intset) at(i int) int64 { return s.load(s.width(), i) }

func (s intset) load(width, i int) int64 {
	b := s[intsetSize(width, i):]
	switch width {
	case 2:
		return int64(int16(binary.LittleEndian.Uint16(b)))
	case 4:
		return int64(int32(binary.LittleEndian.Uint32(b)))
	}
	return int64(binary.LittleEndian.Uint64(b))
}

func (s intset) store(width, i int, n int64) {
	b := s[intsetSize(width, i):]
	switch width {
	case 2:
		binary.LittleEndian.PutUint16(b, uint16(n))
	case 4:
		binary.LittleEndian.PutUint32(b, uint32(n))
	default:
		binary.LittleEndian.PutUint64(b, uint64(n))
	}
}

// search returns the index that n has, or would have.
func (s intset) search(n int64) (i int, found bool) {
	width, end := s.width(), s.len()
	for i < end {
		middle := int(uint(i+end) / 2)
		switch held := s.load(width, middle); {
		case held < n:
			i = middle + 1
		case held > n:
			end = middle
		default:
			return middle, true
		}
	}
	return i, false
}

// move copies the integers from..end-1 to start at another index.
func (s intset) move(to, from, end int) {
	width := s.width()
	copy(s[intsetSize(width, to):], s[intsetSize(width, from):intsetSize(width, end)])
}

func (s intset) check() error {
	if len(s) < intsetHeaderSize {
		return errors.New("an intset has no header")
	}
	if w := s.width(); w != 2 && w != 4 && w != 8 || s.len() == 0 || len(s) < intsetSize(w, s.len()) {
		return errors.New("an intset has a damaged header")
	}
	for i := 1; i < s.len(); i++ {
		if s.at(i-1) >= s.at(i) {
			return errors.New("an intset is out of order")
		}
	}
	return nil
}

// intset returns the value of a key with that encoding.
func (e *Entry) intset() intset { return e.record.Value() }

// resetToIntset makes the key a set of some sorted integers, and keeps its deadline.
func (e *Entry) resetToIntset(sorted ...int64) {
	width := max(widthOf(sorted[0]), widthOf(sorted[len(sorted)-1]))
	s := intset(e.reset(integerSet, intsetSize(width, len(sorted)), e.Deadline()))
	s.setHeader(width, len(sorted))
	for i, n := range sorted {
		s.store(width, i, n)
	}
}

// insertInt puts n in the key's intset, at the index that search gave.
func (e *Entry) insertInt(i int, n int64) {
	was, count := e.intset().width(), e.intset().len()
	width := max(was, widthOf(n))
	s := intset(e.resize(intsetSize(width, count+1)))
	if width > was {
		for j := count - 1; j >= 0; j-- {
			s.store(width, j, s.load(was, j))
		}
	}
	s.setHeader(width, count+1)
	s.move(i+1, i, count)
	s.store(width, i, n)
}

// deleteInt removes the integer at an index of the key's intset.
func (e *Entry) deleteInt(i int) {
	s := e.intset()
	s.move(i, i+1, s.len())
	e.truncateInts(s.len() - 1)
}

// truncateInts keeps the first integers of the key's intset, and deletes the key if that is none.
func (e *Entry) truncateInts(count int) {
	if count == 0 {
		e.Delete()
		return
	}
	s := e.intset()
	s.setHeader(s.width(), count)
	e.resize(intsetSize(s.width(), count))
}
