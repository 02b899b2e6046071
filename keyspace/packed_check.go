package keyspace

import (
	"bytes"
	"errors"
	"math"
	"math/bits"
	"strconv"

	"gyre/internal/listpack"
)

// checkMembers verifies that a sound listpack is a set, a hash or a sorted set.
func (db *DB) checkMembers(enc encoding, p listpack.Pack) error {
	stride := fieldStride
	if enc == packedSet {
		stride = memberStride
	}
	switch {
	case p.Len()%stride != 0:
		return errors.New("a listpack ends with half a pair")
	case db.hasDuplicates(p, stride):
		return errors.New("a listpack has a member twice")
	case enc == packedSortedSet:
		return checkScores(p)
	}
	return nil
}

// hasDuplicates looks at every stride-th entry. It keeps their offsets in an
// open-addressed table, and borrows the database's seeded hash for that.
func (db *DB) hasDuplicates(p listpack.Pack, stride int) bool {
	var room [512]uint32
	slots, size := room[:], 2<<bits.Len(uint(p.Len()/stride))
	if size > len(room) {
		slots = make([]uint32, size)
	}
	for at := listpack.First; at < p.End(); at = p.Skip(at, stride) {
		entry := p[at:p.Next(at)]
		i := int(db.keys.Hash(entry)) & (size - 1)
		for ; slots[i] != 0; i = (i + 1) & (size - 1) {
			if bytes.HasPrefix(p[slots[i]:], entry) { // An entry starts with its length.
				return true
			}
		}
		slots[i] = uint32(at)
	}
	return false
}

func checkScores(p listpack.Pack) error {
	var last Scored
	for at := listpack.First; at < p.End(); at = p.Skip(at, fieldStride) {
		member, text := packedPair(p, at)
		n, isInt := text.Int()
		pair := Scored{member, float64(n)}
		if !isInt {
			var room listpack.Digits
			var err error
			if pair.Score, err = strconv.ParseFloat(string(text.Bytes(&room)), 64); err != nil || math.IsNaN(pair.Score) {
				return errors.New("a score is not a number")
			}
		}
		if at != listpack.First && last.Compare(pair) >= 0 {
			return errors.New("a sorted set is out of order")
		}
		last = pair
	}
	return nil
}
