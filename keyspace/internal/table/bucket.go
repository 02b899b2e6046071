package table

import (
	"encoding/binary"
	"math"
	"math/bits"
)

const (
	bucketSlots = 8
	bucketSize  = 64

	// never is the bound of a bucket, segment or table without deadlines.
	// Deadlines from the year 10889 on are indexed as the instant before it.
	never = 1<<48 - 1

	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// bucket is one cache line. Its zero value is empty.
type bucket struct {
	tags     uint64 // a byte a slot; zero marks an empty one
	records  [bucketSlots]uint48
	due      uint48 // inverted, so that zero means never
	volatile uint8  // a bit a slot: its record has a deadline
	passed   uint8  // keys that found this bucket full; sticks at its maximum
}

type uint48 [6]byte

func (u *uint48) get() uint64 {
	return uint64(binary.LittleEndian.Uint32(u[:4])) | uint64(binary.LittleEndian.Uint16(u[4:]))<<32
}

func (u *uint48) set(v uint64) {
	binary.LittleEndian.PutUint32(u[:4], uint32(v))
	binary.LittleEndian.PutUint16(u[4:], uint16(v>>32))
}

// slotSet has the high bit of byte i set for each slot i in the set.
type slotSet uint64

func (s slotSet) first() int    { return bits.TrailingZeros64(uint64(s)) >> 3 & 7 }
func (s slotSet) rest() slotSet { return s & (s - 1) }

// nonZeroBytes compares all eight bytes at once.
func nonZeroBytes(w uint64) slotSet {
	return slotSet(((w&^highBits + ^uint64(highBits)) | w) & highBits)
}

func (b *bucket) full() slotSet  { return nonZeroBytes(b.tags) }
func (b *bucket) empty() slotSet { return b.full() ^ highBits }

func (b *bucket) matching(tag uint8) slotSet {
	return nonZeroBytes(b.tags^lowBits*uint64(tag)) ^ highBits
}

func (b *bucket) record(slot int) Record { return Record(b.records[slot].get()) }
func (b *bucket) tag(slot int) uint8     { return uint8(b.tags >> (slot * 8)) }

// put fills a slot and returns the bound that r needs.
func (b *bucket) put(slot int, tag uint8, r Record) (bound int64) {
	b.clear(slot)
	b.tags |= uint64(tag) << (slot * 8)
	b.records[slot].set(uint64(r))
	if !r.HasDeadline() {
		return never
	}
	bound = boundOf(r)
	b.volatile |= 1 << slot
	b.setBound(min(b.bound(), bound))
	return bound
}

func (b *bucket) clear(slot int) {
	b.tags &^= 0xff << (slot * 8)
	b.volatile &^= 1 << slot
}

func (b *bucket) bound() int64         { return int64(b.due.get()) ^ never }
func (b *bucket) setBound(bound int64) { b.due.set(uint64(bound ^ never)) }

func (b *bucket) addPassed(delta int) {
	if b.passed != math.MaxUint8 {
		b.passed += uint8(delta)
	}
}

func boundOf(r Record) int64 { return min(max(r.Deadline(), 0), never-1) }
