package table

import (
	"math"

	"gyre/keyspace/internal/alloc"
)

// Reserve makes now the splits that growing to n records would bring, while
// there are fewer records to move. It leaves a table of one segment alone.
//
// Unlike other operations, Reserve and Fit take time in proportion to the table.
func (t *Table) Reserve(h *alloc.Heap, n int) {
	for position := uint64(0); t.depth > 0 && position < positions; {
		end := position + t.segmentAt(position).span()
		if float64(n)*(shareBelow(end)-shareBelow(position)) > maxSegmentKeys {
			t.split(h, position)
		} else {
			position = end
		}
	}
}

// shareBelow returns the fraction of all keys that lie below a position. It is
// the inverse of the bend in Hash.
func shareBelow(position uint64) float64 { return math.Sqrt(1+3*float64(position)/positions) - 1 }

// Fit gives back the room that was reserved for records that did not come.
func (t *Table) Fit(h *alloc.Heap) {
	for position := uint64(0); t.depth > 0 && position < positions; {
		t.shrink(h, position)
		position = (position | (t.segmentAt(position).span() - 1)) + 1
	}
}
