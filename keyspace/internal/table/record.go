package table

import (
	"encoding/binary"
	"math"

	"gyre/keyspace/internal/alloc"
)

// Record is a block that holds a key and its value:
//
//	| flags | stamp (3) | key length | value length | deadline (8)? | key | value |
//
// Each length takes one byte, or four in a wide record. The low bits of flags
// and the stamp belong to the table's user. Zero is no record.
type Record alloc.Ref

// NoDeadline is the deadline of a record that has none.
const NoDeadline int64 = 0

// MaxStamp is the largest stamp that a record can hold.
const MaxStamp = 1<<24 - 1

const (
	kindMask     = 1<<5 - 1
	flagEpoch    = 1 << 5
	flagWide     = 1 << 6
	flagDeadline = 1 << 7
)

type (
	narrowHeader struct {
		meta       uint32 // flags and stamp
		key, value uint8
	}
	wideHeader struct{ _, key, value uint32 }
)

const (
	narrowHeaderSize = 6
	wideHeaderSize   = 12
)

// shape returns the flags and the block size of a record with these contents.
func shape(keyLen, valueLen int, deadline int64) (flags uint32, size int) {
	size = narrowHeaderSize + keyLen + valueLen
	if keyLen|valueLen > math.MaxUint8 {
		flags |= flagWide
		size += wideHeaderSize - narrowHeaderSize
	}
	if deadline != NoDeadline {
		flags |= flagDeadline
		size += 8
	}
	return flags, size
}

// NewRecord allocates a record whose value is valueLen bytes for the caller to
// fill. Its kind and stamp are zero.
func NewRecord(h *alloc.Heap, key []byte, valueLen int, deadline int64) Record {
	if keyLen := len(key); keyLen|valueLen > math.MaxUint32 {
		panic(alloc.ErrNoMemory)
	}
	flags, size := shape(len(key), valueLen, deadline)
	r := Record(h.Alloc(size))
	*r.meta() = flags
	r.setLengths(len(key), valueLen)
	r.storeDeadline(deadline)
	copy(r.Key(), key)
	return r
}

// Clone allocates a copy of r.
func (r Record) Clone(h *alloc.Heap) Record {
	start, keyLen, valueLen := r.layout()
	size := int(start-alloc.Ref(r)) + keyLen + valueLen
	clone := h.Alloc(size)
	copy(clone.Bytes(size), alloc.Ref(r).Bytes(size))
	return Record(clone)
}

// Free releases the record's block.
func (r Record) Free(h *alloc.Heap) { h.Free(alloc.Ref(r)) }

// Size returns the bytes that the record's block occupies.
func (r Record) Size() int { return alloc.Size(alloc.Ref(r)) }

func (r Record) meta() *uint32 { return alloc.Ptr[uint32](r).Get() }

// layout returns where the key starts, and the two lengths.
func (r Record) layout() (start alloc.Ref, keyLen, valueLen int) {
	n := alloc.Ptr[narrowHeader](r).Get()
	start = alloc.Ref(r) + alloc.Ref(n.meta&flagDeadline>>4)
	if n.meta&flagWide == 0 {
		return start + narrowHeaderSize, int(n.key), int(n.value)
	}
	w := alloc.Ptr[wideHeader](r).Get()
	return start + wideHeaderSize, int(w.key), int(w.value)
}

func (r Record) setLengths(keyLen, valueLen int) {
	if *r.meta()&flagWide == 0 {
		n := alloc.Ptr[narrowHeader](r).Get()
		n.key, n.value = uint8(keyLen), uint8(valueLen)
	} else {
		w := alloc.Ptr[wideHeader](r).Get()
		w.key, w.value = uint32(keyLen), uint32(valueLen)
	}
}

// Key returns the record's key, in place.
func (r Record) Key() []byte {
	start, keyLen, _ := r.layout()
	return start.Bytes(keyLen)
}

// Value returns the record's value, in place.
func (r Record) Value() []byte {
	start, keyLen, valueLen := r.layout()
	return (start + alloc.Ref(keyLen)).Bytes(valueLen)
}

// HasDeadline reports whether the record has a deadline.
func (r Record) HasDeadline() bool { return *r.meta()&flagDeadline != 0 }

// Deadline returns the record's deadline, or NoDeadline.
func (r Record) Deadline() int64 {
	if !r.HasDeadline() {
		return NoDeadline
	}
	start, _, _ := r.layout()
	return int64(binary.LittleEndian.Uint64((start - 8).Bytes(8)))
}

func (r Record) storeDeadline(deadline int64) {
	if deadline != NoDeadline {
		start, _, _ := r.layout()
		binary.LittleEndian.PutUint64((start - 8).Bytes(8), uint64(deadline))
	}
}

// Kind returns the five bits that say how to read the value.
func (r Record) Kind() uint8 { return uint8(*r.meta() & kindMask) }

// SetKind sets the bits that Kind returns.
func (r Record) SetKind(kind uint8) { *r.meta() = *r.meta()&^kindMask | uint32(kind) }

// Age makes every record in the table old. None may be old already.
func (t *Table) Age() { t.epoch ^= flagEpoch }

// IsOld reports whether r was in the table at the last Age, and has not been
// renewed since.
func (t *Table) IsOld(r Record) bool { return uint8(*r.meta())&flagEpoch != t.epoch }

// Renew makes r no longer old.
func (t *Table) Renew(r Record) { *r.meta() = *r.meta()&^flagEpoch | uint32(t.epoch) }

// Stamp returns the record's 24 spare bits.
func (r Record) Stamp() uint32 { return *r.meta() >> 8 }

// SetStamp sets the bits that Stamp returns.
func (r Record) SetStamp(stamp uint32) { *r.meta() = *r.meta()&0xff | stamp<<8 }

// Reshape gives r, which is in t under hash, a value of valueLen bytes and a
// new deadline. It keeps the first keep bytes of the value and all else, and
// returns the record, which may have moved.
func (t *Table) Reshape(h *alloc.Heap, hash Hash, r Record, valueLen, keep int, deadline int64) Record {
	const shapeFlags = flagWide | flagDeadline
	_, keyLen, oldLen := r.layout()
	flags, size := shape(keyLen, valueLen, deadline)
	if *r.meta()&shapeFlags == flags && (valueLen == oldLen || h.Resize(alloc.Ref(r), size)) {
		r.setLengths(keyLen, valueLen)
		if was := r.Deadline(); deadline != was {
			r.storeDeadline(deadline)
			if deadline < was {
				t.Replace(hash, r, r)
			}
		}
		return r
	}
	moved := NewRecord(h, r.Key(), valueLen, deadline)
	*moved.meta() |= *r.meta() &^ shapeFlags
	copy(moved.Value(), r.Value()[:keep])
	t.Replace(hash, r, moved)
	r.Free(h)
	return moved
}
