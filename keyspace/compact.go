package keyspace

import (
	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

const (
	// Compaction starts when it would give back this much, and this part of the data.
	minReclaimed   = 1 << 20
	reclaimedShare = 50
	// compactSlice is about how many blocks one step looks at.
	compactSlice = 512
)

// compaction is a pass over every block, which empties the heap's sparsest pages.
type compaction struct {
	active, picking bool

	db      int
	cursor  uint64
	segment uint64 // where the one that cursor is in starts
	swept   bool   // db, apart from bodies

	bodies   []byte // the keys in the last segment that have one, each after its length
	bodiesAt int
	within   cursor // the first of those

	before alloc.Stats
	seen   int // blocks
	// stuck is what the last pass could not empty. Only more than that is worth another.
	stuck int
}

// Compacting reports whether a compaction is under way.
func (ks *Keyspace) Compacting() bool { return ks.compaction.active }

// CompactionProgress returns about how much of it is done, from 0 to 1, and the
// bytes of the pages that were in use when it began.
func (ks *Keyspace) CompactionProgress() (done float64, pagesBefore int64) {
	c := &ks.compaction
	return min(float64(c.seen)/float64(c.before.Blocks+1), 1), int64(c.before.Resident - c.before.Idle)
}

// ConsiderCompacting starts a compaction if the heap has holes enough, and
// reports whether one is under way. Tidy and Compact carry it out.
func (ks *Keyspace) ConsiderCompacting() bool {
	c := &ks.compaction
	if !c.active {
		reclaimable := ks.heap.Reclaimable()
		if c.stuck = min(c.stuck, reclaimable); reclaimable-c.stuck > max(minReclaimed, ks.heap.Stats().Used/reclaimedShare) {
			ks.startCompaction()
		}
	}
	return c.active
}

func (ks *Keyspace) startCompaction() {
	ks.heap.StopDraining()
	ks.heap.StartDraining()
	ks.compaction = compaction{active: true, picking: true, before: ks.heap.Stats(), bodies: ks.compaction.bodies[:0]}
}

// Compact does a slice of a compaction, and reports whether some is left.
func (ks *Keyspace) Compact() (more bool) {
	switch c := &ks.compaction; {
	case !c.active:
	case c.picking:
		c.picking = ks.heap.PickPages()
	case ks.heap.Stats().Draining == 0 || c.db == len(ks.dbs):
		ks.stopCompaction()
	case c.bodiesAt < len(c.bodies):
		ks.compactBodies()
	case c.swept:
		c.db, c.swept = c.db+1, false
	default:
		ks.compactSegment()
	}
	return ks.compaction.active
}

func (ks *Keyspace) stopCompaction() {
	ks.compaction.active, ks.compaction.stuck = false, ks.heap.Stats().Draining
	ks.heap.StopDraining()
}

func (ks *Keyspace) compactSegment() {
	c := &ks.compaction
	keys, mover := ks.dbs[c.db].keys, ks.heap.Mover()
	if c.cursor = keys.CompactSlice(&mover, c.cursor); table.IsInsideSegment(c.cursor) {
		return
	}
	ks.records, _ = keys.Sweep(ks.records[:0], c.segment)
	c.segment = c.cursor
	c.swept, c.seen = c.cursor == 0, c.seen+len(ks.records)
	c.bodies, c.bodiesAt = c.bodies[:0], 0
	table.Warm(ks.records)
	for _, r := range ks.records {
		if encodingOf(r)&hasBody != 0 {
			c.bodies = appendCounted(c.bodies, r.Key())
		}
	}
}

func (ks *Keyspace) compactBodies() {
	c := &ks.compaction
	for goal := c.seen + compactSlice; c.seen < goal && c.bodiesAt < len(c.bodies); {
		key, rest := cutCounted(c.bodies[c.bodiesAt:])
		from, blocks := c.within, 0
		c.within = cursor{}
		if e := ks.dbs[c.db].Inspect(key); e.record != 0 && ks.mayMove(bodyOf(e.record)) {
			setBodyRef(e.record, ks.heap.Move(bodyRef(e.record)))
			c.within, blocks = bodyOf(e.record).Compact(ks.heap, from)
		}
		if c.seen += 1 + blocks; c.within == (cursor{}) {
			c.bodiesAt = len(c.bodies) - len(rest)
		}
	}
}

// mayMove reports whether there is a body, and no snapshot is in the middle of it.
func (ks *Keyspace) mayMove(b body) bool {
	return b != nil && (ks.snapshot == nil || ks.snapshot.byBody[b] == nil)
}

// Purge frees, compacts and gives back all that it can, at once.
func (ks *Keyspace) Purge() {
	for len(ks.garbage) > 0 {
		ks.Tidy()
	}
	for ks.startCompaction(); ks.Compacting(); {
		ks.Compact()
	}
	ks.heap.Trim(ks.heap.Stats().Idle)
}
