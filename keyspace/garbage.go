package keyspace

import (
	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

const (
	// keptIdle is how much freed memory stays resident for the next writes.
	keptIdle = 1 << 20
	// trimSlice is how much memory one call of Tidy gives back.
	trimSlice = 512 << 10
)

// garbage is memory that nothing refers to any more.
type garbage interface {
	// Release frees a few hundred blocks at most, and reports whether that was
	// the last of them.
	Release(h *alloc.Heap) (done bool)
}

// discard frees g now if it is small, and otherwise leaves the rest to Tidy.
func (ks *Keyspace) discard(g garbage) {
	if ks.snapshot != nil && ks.snapshot.adoptBody(g) {
		return
	}
	if !g.Release(ks.heap) {
		ks.garbage = append(ks.garbage, g)
	}
}

func (ks *Keyspace) discardTable(keys *table.Table) {
	if ks.snapshot == nil || !ks.snapshot.adoptTable(keys) {
		ks.discard(&flushedTable{ks: ks, keys: keys})
	}
}

func (ks *Keyspace) freeRecord(r table.Record) {
	if b := bodyOf(r); b != nil {
		ks.discard(b)
	}
	r.Free(ks.heap)
}

// flushedTable is the former contents of a database.
type flushedTable struct {
	ks      *Keyspace
	keys    *table.Table
	cursor  uint64
	drained bool
	records []table.Record // taken from the table and not yet freed
}

func (f *flushedTable) Release(h *alloc.Heap) bool {
	if len(f.records) == 0 {
		f.records, f.cursor = f.keys.Drain(h, f.records, f.cursor)
		f.drained = f.cursor == 0
	}
	// A body can take a whole slice by itself.
	for bodies := 0; len(f.records) > 0 && bodies < 4; {
		last := len(f.records) - 1
		if encodingOf(f.records[last])&hasBody != 0 {
			bodies++
		}
		f.ks.freeRecord(f.records[last])
		f.records = f.records[:last]
	}
	return f.drained && len(f.records) == 0
}

// Unfreed returns the number of deleted values and flushed databases that Tidy
// has still to free.
func (ks *Keyspace) Unfreed() int { return len(ks.garbage) }

// Untidy reports whether Tidy has work to do.
func (ks *Keyspace) Untidy() bool {
	return len(ks.garbage) > 0 || ks.compaction.active || ks.heap.Stats().Idle > keptIdle
}

// Tidy does a slice of housekeeping: it frees deleted values, compacts, and
// gives empty pages back to the system.
func (ks *Keyspace) Tidy() {
	last := len(ks.garbage) - 1
	if idle := ks.heap.Stats().Idle; last < 0 && idle > keptIdle {
		ks.heap.Trim(min(trimSlice, idle-keptIdle))
		return
	} else if last < 0 {
		ks.Compact()
		return
	}
	// Release may itself add garbage, behind this.
	if ks.garbage[last].Release(ks.heap) {
		ks.garbage = append(ks.garbage[:last], ks.garbage[last+1:]...)
		ks.stats.FreedLater++
		ks.compaction.stuck = 0
	}
}
