package keyspace

import (
	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

// ErrNoMemory is what a change panics with when the system refuses memory.
var ErrNoMemory = alloc.ErrNoMemory

// Keyspace is a set of databases that share a heap and a clock.
type Keyspace struct {
	heap    *alloc.Heap
	dbs     []DB
	drafts  DB
	observe Observer
	limits  Limits

	now     int64  // Unix milliseconds
	stamp   uint32 // of a key that is created now
	nextDue int64  // no key is due before this
	expiry  Expiry

	usage      Usage
	untouching bool
	victims    []candidate // the next last

	snapshot   *Snapshot // under way, or nil
	compaction compaction

	garbage []garbage
	records []table.Record // scratch
	probes  []table.Probe
	lookups []lookup
	stats   Stats
}

// Stats counts what has happened to a keyspace.
type Stats struct {
	Hits, Misses int64 // of DB.Read
	Expired      int64
	Evicted      int64
	FreedLater   int64 // values that were freed in slices
}

// Memory is the size of a keyspace's heap, in bytes.
type Memory struct {
	Used     int64 // by keys, values and tables
	Resident int64 // Used, plus the holes between blocks and pages not yet given back
	Idle     int64 // the part of Resident in those pages
	Mapped   int64 // address space
}

// New returns a keyspace of empty databases. It tells observe of every event.
func New(databases int, observe Observer) *Keyspace {
	ks := &Keyspace{heap: alloc.NewHeap(), dbs: make([]DB, databases), observe: observe, nextDue: noneDue}
	ks.limits = defaultLimits()
	ks.drafts = DB{ks: ks, index: -1, keys: newTable()}
	for i := range ks.dbs {
		ks.dbs[i] = DB{ks: ks, index: i, keys: newTable()}
	}
	return ks
}

func newTable() *table.Table {
	t := table.New()
	return &t
}

// Close gives all memory back to the system. The keyspace must not be used again.
func (ks *Keyspace) Close() {
	ks.dbs, ks.garbage = nil, nil
	ks.heap.Close()
}

// Exchange swaps all data with another keyspace of as many databases, in
// constant time. Neither may have a snapshot under way. It is how data that
// was loaded on another goroutine comes into use.
func (ks *Keyspace) Exchange(other *Keyspace) {
	for i := range ks.dbs {
		ks.dbs[i].report(nil, Event{LeavingEvent, "flushdb"})
		ks.dbs[i].keys, other.dbs[i].keys = other.dbs[i].keys, ks.dbs[i].keys
	}
	ks.stopCompaction()
	other.stopCompaction()
	ks.heap, other.heap = other.heap, ks.heap
	ks.drafts.keys, other.drafts.keys = other.drafts.keys, ks.drafts.keys
	ks.garbage, other.garbage = other.garbage, ks.garbage
	ks.nextDue, other.nextDue = other.nextDue, ks.nextDue
	for _, owner := range []*Keyspace{ks, other} {
		for _, g := range owner.garbage {
			if flushed, ok := g.(*flushedTable); ok {
				flushed.ks = owner
			}
		}
	}
	for i := range ks.dbs {
		ks.dbs[i].report(nil, Event{ArrivedEvent, "swapdb"})
	}
}

// Databases returns the number of databases.
func (ks *Keyspace) Databases() int { return len(ks.dbs) }

// DB returns database i.
func (ks *Keyspace) DB(i int) *DB { return &ks.dbs[i] }

// Now returns the keyspace's time, in Unix milliseconds.
func (ks *Keyspace) Now() int64 { return ks.now }

// SetNow sets the keyspace's time. It stands still between calls, so no key
// expires in the middle of a command, a transaction or a script.
func (ks *Keyspace) SetNow(unixMilli int64) {
	ks.now = unixMilli
	ks.stamp = ks.newStamp()
}

// Swap exchanges the contents of two databases.
func (ks *Keyspace) Swap(i, j int) {
	a, b := ks.DB(i), ks.DB(j)
	a.report(nil, Event{LeavingEvent, "swapdb"})
	b.report(nil, Event{LeavingEvent, "swapdb"})
	a.keys, b.keys = b.keys, a.keys
	a.savedAs, b.savedAs = b.savedAs, a.savedAs
	a.report(nil, Event{ArrivedEvent, "swapdb"})
	b.report(nil, Event{ArrivedEvent, "swapdb"})
}

// Stats returns the counts since the last ResetStats.
func (ks *Keyspace) Stats() Stats { return ks.stats }

// ResetStats zeroes the counts.
func (ks *Keyspace) ResetStats() { ks.stats = Stats{} }

// Memory returns the heap's current size.
func (ks *Keyspace) Memory() Memory {
	s := ks.heap.Stats()
	return Memory{Used: int64(s.Used), Resident: int64(s.Resident), Idle: int64(s.Idle), Mapped: int64(s.Mapped)}
}

// Reclaimable returns the bytes that compaction could give back.
func (ks *Keyspace) Reclaimable() int64 { return int64(ks.heap.Reclaimable()) }

// Moves returns the number of blocks that compaction has moved.
func (ks *Keyspace) Moves() int64 { return ks.heap.Moves() }

// Exceeds reports whether the bytes in use, or the pages that hold them, are
// above these limits, or the system has lately refused memory.
func (ks *Keyspace) Exceeds(used, pages int64) bool {
	return ks.heap.Exceeds(used, pages) || ks.heap.WasStarved()
}

// Starved reports whether the system is refusing memory. The change that first
// met that was completed from a reserve, but a later one may not be.
func (ks *Keyspace) Starved() bool { return ks.heap.Starved() }
