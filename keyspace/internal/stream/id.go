package stream

import (
	"math"
	"strconv"
)

// ID names an entry. IDs are ordered by time, and then by sequence number.
type ID struct{ Millis, Seq uint64 }

// MaxID returns the greatest ID. The least is the zero value.
func MaxID() ID { return ID{math.MaxUint64, math.MaxUint64} }

// Less reports whether id comes before other.
func (id ID) Less(other ID) bool {
	return id.Millis < other.Millis || id.Millis == other.Millis && id.Seq < other.Seq
}

// Next returns the ID after id, or false if there is none.
func (id ID) Next() (ID, bool) {
	if id.Seq++; id.Seq == 0 {
		id.Millis++
	}
	return id, id != ID{}
}

// Prev returns the ID before id, or false if there is none.
func (id ID) Prev() (ID, bool) {
	if id.Seq--; id.Seq == math.MaxUint64 {
		id.Millis--
	}
	return id, id != MaxID()
}

// Append appends the ID's text, which is at most 41 bytes long.
func (id ID) Append(dst []byte) []byte {
	return strconv.AppendUint(append(strconv.AppendUint(dst, id.Millis, 10), '-'), id.Seq, 10)
}

func (id ID) String() string { return string(id.Append(nil)) }
