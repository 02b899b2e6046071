package hll

import (
	"encoding/binary"
	"fmt"
	"slices"
)

const (
	longZerosTag = 0x40
	rankTag      = 0x80

	maxShortZeros = 64
	maxRankRun    = 4
	maxSparseRank = 32

	// maxSparseSize is the most that sound runs can take: two bytes a register.
	maxSparseSize = headerSize + 2*registers
)

// A run is a number of neighbouring registers that have one rank.
type run struct {
	rank   uint8
	length int
}

// runAt decodes the run at an offset and returns its size in bytes, which is
// zero if the sketch ends first.
func (s Sketch) runAt(at int) (r run, size int) {
	if at >= len(s) {
		return r, 0
	}
	switch b := s[at]; {
	case b >= rankTag:
		return run{b>>2%maxSparseRank + 1, int(b%maxRankRun) + 1}, 1
	case b < longZerosTag:
		return run{0, int(b) + 1}, 1
	case at+1 < len(s):
		return run{0, int(b-longZerosTag)<<8 + int(s[at+1]) + 1}, 2
	}
	return r, 0
}

// appendTo encodes the run, unless it is empty.
func (r run) appendTo(b []byte) []byte {
	switch n := r.length - 1; {
	case r.length == 0:
		return b
	case r.rank > 0:
		return append(b, rankTag|(r.rank-1)<<2|byte(n))
	case r.length <= maxShortZeros:
		return append(b, byte(n))
	default:
		return append(b, longZerosTag|byte(n>>8), byte(n))
	}
}

// eachRun visits the runs, each with the index of its first register. It never
// visits one that reaches past the last register.
func (s Sketch) eachRun(visit func(first int, r run)) error {
	first := 0
	for at := headerSize; at < len(s); {
		r, size := s.runAt(at)
		if size == 0 || first+r.length > registers {
			return errCorrupt
		}
		visit(first, r)
		at, first = at+size, first+r.length
	}
	if first != registers {
		return errCorrupt
	}
	return nil
}

// A spot is the run that holds some register.
type spot struct {
	run
	at, size int // of its bytes
	first    int // the index of its first register
	previous int // the offset of the run before it, or its own if there is none
}

// seek finds a register's run. It does not look at the runs beyond.
func (s Sketch) seek(index int) (spot, error) {
	at, previous, first := headerSize, headerSize, 0
	for {
		for at+8 <= len(s) {
			length, ok := lengthOfEightRuns(binary.LittleEndian.Uint64(s[at:]))
			if !ok || first+length > index {
				break
			}
			at, previous, first = at+8, at+7, first+length
		}
		for end := at + 8; at < end; {
			r, size := s.runAt(at)
			if size == 0 {
				return spot{}, errCorrupt
			}
			if first+r.length > index {
				return spot{r, at, size, first, previous}, nil
			}
			at, previous, first = at+size, at, first+r.length
		}
	}
}

// lengthOfEightRuns adds up the runs in a word, if each takes one byte. Most do
// once a sketch is long enough for seeking to be slow.
func lengthOfEightRuns(w uint64) (int, bool) {
	ranked := w >> 7 & eachLane
	lengths := w &^ (ranked * 0xfc)
	pairs := lengths&0x00ff00ff00ff00ff + lengths>>8&0x00ff00ff00ff00ff
	return int(pairs*0x0001000100010001>>48) + 8, lengths&(longZerosTag*eachLane) == 0
}

// split appends the runs that replace the spot's when one of its registers gets a rank.
func (p spot) split(b []byte, index int, rank uint8) []byte {
	before := index - p.first
	b = run{p.rank, before}.appendTo(b)
	b = run{rank, 1}.appendTo(b)
	return run{p.rank, p.length - before - 1}.appendTo(b)
}

// coalesce joins neighbouring runs of one rank near an offset. Going on for more
// than five steps would sometimes save a byte, and so depart from Redis' bytes.
func (s Sketch) coalesce(at int) Sketch {
	for range 5 {
		r, size := s.runAt(at)
		next, _ := s.runAt(at + size)
		if joined := (run{r.rank, r.length + next.length}); r.rank > 0 && r.rank == next.rank && joined.length <= maxRankRun {
			s = slices.Replace(s, at, at+2, joined.appendTo(make([]byte, 0, 1))...)
		} else {
			at += size
		}
	}
	return s
}

// DescribeRuns lists the runs of a sparse sketch in the notation of PFDEBUG DECODE.
// They need not add up, since the list is a way to see damage, but they must be
// whole and no more than a sound sketch could have.
func (s Sketch) DescribeRuns() ([]byte, error) {
	var text []byte
	for at := headerSize; at < len(s); {
		r, size := s.runAt(at)
		if len(text) > 0 {
			text = append(text, ' ')
		}
		switch {
		case size == 0 || at >= maxSparseSize:
			return nil, errCorrupt
		case r.rank > 0:
			text = fmt.Appendf(text, "v:%d,%d", r.rank, r.length)
		case size == 1:
			text = fmt.Appendf(text, "z:%d", r.length)
		default:
			text = fmt.Appendf(text, "Z:%d", r.length)
		}
		at += size
	}
	return text, nil
}
