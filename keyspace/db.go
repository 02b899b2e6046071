package keyspace

import (
	"iter"

	"gyre/keyspace/internal/table"
)

// DB is one numbered database.
type DB struct {
	ks    *Keyspace
	keys  *table.Table
	index int
	// savedAs is the database that held keys when the snapshot began.
	savedAs int
	hand    uint64 // where eviction samples next
}

// Index returns the database's number.
func (db *DB) Index() int { return db.index }

// Len returns the number of keys, counting expired ones not yet removed.
func (db *DB) Len() int { return db.keys.Len() }

// Volatile returns the number of keys that have a deadline.
func (db *DB) Volatile() int { return db.keys.Volatile() }

// An Entry is too large for registers, so the ways to open one work on its parts
// and put it together last.

// Peek opens a key without counting as an access to it. Like Read and Write, it
// first removes the key if its deadline has passed. The entry refers to key.
func (db *DB) Peek(key []byte) Entry {
	hash, r := db.find(key)
	return Entry{db, key, hash, r}
}

// Inspect opens a key as it is stored, expired or not, and has no effects.
func (db *DB) Inspect(key []byte) Entry {
	hash := db.keys.Hash(key)
	return Entry{db, key, hash, db.keys.Find(hash, key)}
}

// Describe opens a key in order to read facts about it, such as its type. That
// counts as a hit or a miss, but does not make the key recently used.
func (db *DB) Describe(key []byte) Entry {
	hash, r := db.find(key)
	db.count(key, r)
	return Entry{db, key, hash, r}
}

// Read opens a key in order to read its value.
func (db *DB) Read(key []byte) Entry {
	hash, r := db.find(key)
	if db.count(key, r); r != 0 {
		db.ks.touch(r)
	}
	return Entry{db, key, hash, r}
}

// Write opens a key in order to change it.
func (db *DB) Write(key []byte) Entry {
	hash, r := db.find(key)
	if r != 0 {
		if s := db.ks.snapshot; s != nil {
			e := Entry{db, key, hash, r}
			s.thaw(&e)
			r = e.record
		}
		db.ks.touch(r)
	}
	return Entry{db, key, hash, r}
}

func (db *DB) find(key []byte) (table.Hash, table.Record) {
	hash := db.keys.Hash(key)
	r := db.keys.Find(hash, key)
	if r != 0 && r.HasDeadline() && db.ks.isDue(r) {
		e := Entry{db, key, hash, r}
		e.expireIfDue()
		r = e.record
	}
	return hash, r
}

func (db *DB) count(key []byte, r table.Record) {
	if r != 0 {
		db.ks.stats.Hits++
	} else {
		db.ks.stats.Misses++
		db.report(key, Event{MissEvent, "keymiss"})
	}
}

// entryOf opens a record that was reached without its key.
func (db *DB) entryOf(r table.Record) Entry {
	return Entry{db: db, key: r.Key(), hash: db.keys.Hash(r.Key()), record: r}
}

// Flush removes every key, at once. Tidy frees their memory.
func (db *DB) Flush() {
	db.report(nil, Event{LeavingEvent, "flushdb"})
	if db.Len() > 0 {
		db.ks.discardTable(db.keys)
		db.keys = newTable()
	}
}

// Scan calls visit for about count keys from cursor on, and returns the cursor
// to go on from, or zero at the end. A key that exists for a whole scan is
// visited exactly once. visit must not change the keyspace.
func (db *DB) Scan(cursor uint64, count int, visit func(key []byte, t Type)) uint64 {
	records, next := db.keys.Scan(db.ks.records[:0], cursor, count)
	for _, r := range records {
		if db.ks.isDue(r) {
			e := db.entryOf(r)
			e.expireIfDue()
		} else {
			visit(r.Key(), encodingOf(r).valueType())
		}
	}
	db.ks.keepScratch(records)
	return next
}

// keepScratch keeps a slice for reuse, unless a large request grew it.
func (ks *Keyspace) keepScratch(records []table.Record) {
	if cap(records) <= 4096 {
		ks.records = records
	}
}

// Keys yields every key. The keyspace must not change meanwhile.
func (db *DB) Keys() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for r := range db.keys.All() {
			if !db.ks.isDue(r) && !yield(r.Key()) {
				return
			}
		}
	}
}

// RandomKey returns a key, each as likely as any other, or false if there is none.
func (db *DB) RandomKey() ([]byte, bool) {
	const maxHidden = 100 // If all keys are due and must stay, one of them has to do.
	for tries := 0; db.Len() > 0; tries++ {
		e := db.entryOf(db.keys.Random())
		if e.expireIfDue(); e.Exists() || db.ks.expiry == HideDue && tries == maxHidden {
			return e.key, true
		}
	}
	return nil, false
}
