package keyspace

import (
	"iter"
	"slices"

	"gyre/keyspace/internal/table"
)

// largeValue is the size from which a value is saved over several slices.
const largeValue = 256 << 10

// Snapshot hands out every key as it was at one instant, a slice at a time,
// while the keyspace goes on changing.
//
// Starting one makes every record old, in constant time. A record is saved, and
// is then no longer old, when the snapshot's cursor reaches it or just before
// it changes, whichever comes first.
//
// A large value is queued instead, and saved over many slices:
//
//   - A hash, set or sorted set repeats the scheme for its own records, and so
//     may change meanwhile. Only those that do are copied for later.
//   - Any other stays as it is. Changing it first saves the rest at once, which
//     a caller avoids by waiting while [DB.Frozen] says so.
//   - If either is deleted, the snapshot keeps its memory until it is saved.
type Snapshot struct {
	ks   *Keyspace
	save func(*Capture)

	tables  []snapshotTable // not yet swept, the next first
	cursor  uint64          // in tables[0]
	records []table.Record  // scratch
	small   Capture         // scratch

	queue   []*Capture // of large values, the next first
	byBody  map[garbage]*Capture
	adopted int                     // deleted bodies and flushed tables
	resume  func() (struct{}, bool) // goes on with queue[0], once it has begun
	kept    int                     // bytes of members, in all of the queue
}

type snapshotTable struct {
	db      int
	keys    *table.Table
	flushed bool // so the snapshot is to free it
}

// StartSnapshot begins a snapshot of this instant. There is one at a time.
//
// save is called once for each key, from Step or from a change, and must not
// change the keyspace. Its call for a large value is suspended at each
// [Capture.Pause], and meanwhile save may be called for small ones.
func (ks *Keyspace) StartSnapshot(save func(*Capture)) *Snapshot {
	if ks.snapshot != nil {
		panic("keyspace: a snapshot is under way")
	}
	s := &Snapshot{ks: ks, save: save, byBody: map[garbage]*Capture{}}
	for i := range ks.dbs {
		if db := &ks.dbs[i]; db.Len() > 0 {
			db.keys.Age()
			db.savedAs = i
			s.tables = append(s.tables, snapshotTable{db: i, keys: db.keys})
		}
	}
	ks.snapshot = s
	return s
}

// Step does a slice of the snapshot, and reports whether some is left.
func (s *Snapshot) Step() (more bool) {
	switch {
	case len(s.queue) > 0:
		s.stepLarge()
	case len(s.tables) > 0:
		s.sweep()
	default:
		if s.ks.snapshot == s {
			s.ks.snapshot, s.ks.compaction.stuck = nil, 0
		}
		return false
	}
	return true
}

// Abandon makes the rest of the steps quick: they begin to save no other key.
// They must still be taken before the next snapshot starts.
func (s *Snapshot) Abandon() { s.save = nil }

// Kept returns the bytes of members that were copied before they changed, and
// wait for their collections' turn. Changes add to it without a limit.
func (s *Snapshot) Kept() int { return s.kept }

func (s *Snapshot) sweep() {
	t := s.tables[0]
	var next uint64
	s.records, next = t.keys.Sweep(s.records[:0], s.cursor)
	size := 0
	for _, r := range s.records {
		if !t.keys.IsOld(r) {
			continue
		}
		if size >= largeValue {
			return // The next step sweeps the same segment again.
		}
		size += s.take(t.db, t.keys, r)
	}
	if s.cursor = next; next == 0 {
		s.tables = s.tables[1:]
		if t.flushed {
			s.adopted--
			s.ks.discardTable(t.keys)
		}
	}
}

// take saves an old record, or queues it if it is large. It returns the size of
// the value if it saved it.
func (s *Snapshot) take(db int, keys *table.Table, r table.Record) (size int) {
	keys.Renew(r)
	if s.save == nil {
		return 0
	}
	if b := bodyOf(r); b == nil {
		size = len(r.Value())
	} else if size = b.Size(); size >= largeValue && s.enqueue(db, r, b) {
		return 0
	}
	s.small.Entry, s.small.DB = s.ks.detached(r), db
	s.save(&s.small)
	return size
}

// detached returns an entry for reading a record that may be in no database.
func (ks *Keyspace) detached(r table.Record) Entry {
	return Entry{db: &ks.drafts, key: r.Key(), record: r}
}

// enqueue reports false if there is no memory to remember the key in.
func (s *Snapshot) enqueue(db int, r table.Record, b body) bool {
	defer ignoreNoMemory()
	c := &Capture{Entry: s.ks.detached(r.Clone(s.ks.heap)), DB: db, Large: true}
	if members := c.memberTable(); members != nil {
		members.Age()
		c.members = members.Len()
	}
	s.queue, s.byBody[b] = append(s.queue, c), c
	return true
}

func (s *Snapshot) stepLarge() {
	c := s.queue[0]
	if s.resume == nil {
		// The sequence is always pulled to its end, so it needs no stop.
		s.resume, _ = iter.Pull(func(yield func(struct{}) bool) {
			c.suspend = yield
			if s.save != nil {
				s.save(c)
			} else if c.memberTable() != nil {
				c.eachMember(func(_, _ []byte) {})
			}
		})
	}
	if _, more := s.resume(); more {
		return
	}
	b := bodyOf(c.record)
	delete(s.byBody, b)
	s.queue, s.resume = s.queue[1:], nil
	c.record.Free(s.ks.heap)
	if c.deleted {
		s.adopted--
		s.ks.discard(b)
	}
}

// preserve saves the key if a snapshot still needs it as it is.
func (e *Entry) preserve() {
	if db := e.db; db.keys.IsOld(e.record) {
		db.ks.snapshot.take(db.savedAs, db.keys, e.record)
	}
}

// frozen returns the capture that needs a record's body to stay as it is, or nil.
func (s *Snapshot) frozen(r table.Record) *Capture {
	if len(s.queue) == 0 || encodingOf(r)&hasBody == 0 {
		return nil
	}
	if c := s.byBody[bodyOf(r)]; c != nil && c.memberTable() == nil {
		return c
	}
	return nil
}

// thaw makes a key's value free to change in place.
func (s *Snapshot) thaw(e *Entry) {
	e.preserve()
	if c := s.frozen(e.record); c != nil {
		for s.hurry(c); s.frozen(e.record) != nil; {
			s.stepLarge()
		}
	}
}

// hurry moves a capture as far to the front of the queue as it can go.
func (s *Snapshot) hurry(c *Capture) {
	if at := slices.Index(s.queue, c); at > 1 {
		copy(s.queue[2:], s.queue[1:at])
		s.queue[1] = c
	}
}

// Frozen reports whether changing a key now would first save a large value all
// at once. If so, the snapshot turns to that value next.
func (db *DB) Frozen(key []byte) bool {
	s := db.ks.snapshot
	if s == nil {
		return false
	}
	e := db.Inspect(key)
	if e.record == 0 || e.encoding()&hasBody == 0 {
		return false
	}
	e.preserve()
	c := s.frozen(e.record)
	if c != nil {
		s.hurry(c)
	}
	return c != nil
}

// keepMember is called before a record of a large collection changes or goes.
func (ks *Keyspace) keepMember(b body, members *table.Table, r table.Record) {
	if members.IsOld(r) {
		members.Renew(r)
		ks.snapshot.byBody[b].keep(r)
	}
}

// SnapshotKeepsDeleted reports whether a snapshot is keeping deleted data from being freed.
func (ks *Keyspace) SnapshotKeepsDeleted() bool { return ks.snapshot != nil && ks.snapshot.adopted > 0 }

// adoptBody takes over a deleted body, if that has still to be saved.
func (s *Snapshot) adoptBody(g garbage) bool {
	c := s.byBody[g]
	if c != nil {
		c.deleted = true
		s.adopted++
	}
	return c != nil
}

// adoptTable takes over a flushed table, if that has still to be swept.
func (s *Snapshot) adoptTable(keys *table.Table) bool {
	i := slices.IndexFunc(s.tables, func(t snapshotTable) bool { return t.keys == keys })
	if i >= 0 {
		s.tables[i].flushed = true
		s.adopted++
	}
	return i >= 0
}
