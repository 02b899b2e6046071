package hll

import "encoding/binary"

// Union is the registers of any number of sketches, a byte each. Its zero value is empty.
type Union struct {
	ranks [registers]uint8
	dense bool // some sketch was
}

// Include adds a sketch's elements. After an error the union holds some of them.
func (u *Union) Include(s Sketch) error {
	if s.IsDense() {
		u.dense = true
		d := s.dense()
		for g := range groups {
			binary.LittleEndian.PutUint64(u.ranks[g*groupSize:], maxLanes(u.group(g), d.group(g)))
		}
		return nil
	}
	return s.eachRun(func(first int, r run) {
		for i := first; r.rank > 0 && i < first+r.length; i++ {
			u.ranks[i] = max(u.ranks[i], r.rank)
		}
	})
}

// Count estimates the number of distinct elements.
func (u *Union) Count() int64 {
	var h histogram
	for g := range groups {
		if lanes := u.group(g); lanes == 0 {
			h[0] += groupSize
		} else {
			h.addGroup(lanes)
		}
	}
	return h.estimate()
}

// Ranks returns the registers, for reading.
func (u *Union) Ranks() []uint8 { return u.ranks[:] }

func (u *Union) group(g int) uint64 { return binary.LittleEndian.Uint64(u.ranks[g*groupSize:]) }
