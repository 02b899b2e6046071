package keyspace

import (
	"math/rand/v2"
	"slices"

	"gyre/keyspace/internal/table"
)

// Victim says which keys eviction prefers.
type Victim uint8

// The preferences.
const (
	AnyKey    Victim = iota
	LeastUsed        // by recency or by frequency: see Usage
	SoonestDue
)

// Policy says which keys to evict.
type Policy struct {
	Victim       Victim
	OnlyVolatile bool
	// Samples is the number of keys that are compared for each one evicted.
	Samples int
}

// victimsPerRound are picked together, so that the cache misses of their samples overlap.
const victimsPerRound = 8

// candidate is a key that was among the worst when it was sampled.
type candidate struct {
	db     *DB
	record table.Record // may have been freed since
	hash   table.Hash
	rank   int64 // the greatest goes first
}

// Evict removes a key, and reports false if the policy allows none.
func (ks *Keyspace) Evict(p Policy) bool {
	for {
		if len(ks.victims) == 0 && !ks.pickVictims(p) {
			return false
		}
		c := ks.victims[len(ks.victims)-1]
		ks.victims = ks.victims[:len(ks.victims)-1]
		// Since then it may have gone, been used, or lost its deadline.
		if !c.db.keys.Holds(c.hash, c.record) || p.OnlyVolatile && !c.record.HasDeadline() || ks.rank(p, c.record) < c.rank {
			continue
		}
		e := c.db.entryOf(c.record)
		ks.stats.Evicted++
		e.remove(Event{EvictedEvent, "evicted"})
		return true
	}
}

func (ks *Keyspace) rank(p Policy, r table.Record) int64 {
	switch {
	case p.Victim == AnyKey:
		return 0
	case p.Victim == SoonestDue:
		return -r.Deadline()
	case ks.usage.ByFrequency:
		return int64(maxCount-ks.frequency(r))<<16 | int64(ks.idleMinutes(r))
	}
	return ks.idleSeconds(r)
}

func (db *DB) evictable(p Policy) int {
	if p.OnlyVolatile {
		return db.Volatile()
	}
	return db.Len()
}

// pickVictims samples each database in proportion to its keys, and keeps the worst.
func (ks *Keyspace) pickVictims(p Policy) bool {
	total := 0
	for i := range ks.dbs {
		total += ks.dbs[i].evictable(p)
	}
	if total == 0 {
		return false
	}
	if p.Victim == AnyKey {
		ks.pickAnyVictims(p, total)
		return true
	}
	wanted := min(victimsPerRound, max(total/p.Samples, 1))
	for i := range ks.dbs {
		db := &ks.dbs[i]
		for _, r := range db.sample(p, (db.evictable(p)*victimsPerRound*p.Samples+total-1)/total) {
			if !p.OnlyVolatile || r.HasDeadline() {
				ks.consider(candidate{db: db, record: r, rank: ks.rank(p, r)}, wanted)
			}
		}
	}
	for i, c := range ks.victims {
		ks.victims[i].hash = c.db.keys.Hash(c.record.Key())
	}
	return true
}

// consider keeps the victims in order, the worst last.
func (ks *Keyspace) consider(c candidate, wanted int) {
	if len(ks.victims) == wanted {
		if c.rank <= ks.victims[0].rank {
			return
		}
		ks.victims = slices.Delete(ks.victims, 0, 1)
	}
	at := 0
	for at < len(ks.victims) && ks.victims[at].rank < c.rank {
		at++
	}
	ks.victims = slices.Insert(ks.victims, at, c)
}

// sample returns scratch with about n evictable keys, perhaps among others. It
// goes round the table like a clock's hand, so no key escapes notice for long.
func (db *DB) sample(p Policy, n int) []table.Record {
	records := db.ks.records[:0]
	switch n = min(n, db.evictable(p)); {
	case n == 0:
	case db.evictable(p) >= db.Len()/8:
		records, db.hand = db.keys.Skim(records, db.hand, n*db.Len()/db.evictable(p))
	default:
		for range n {
			records = append(records, db.keys.RandomVolatile())
		}
	}
	table.Warm(records)
	db.ks.keepScratch(records)
	return records
}

// pickAnyVictims takes neighbours in the table, which are as random as any keys.
func (ks *Keyspace) pickAnyVictims(p Policy, total int) {
	db := &ks.dbs[0]
	for n := rand.IntN(total); n >= db.evictable(p); db = &ks.dbs[db.index+1] {
		n -= db.evictable(p)
	}
	// Emptying the table in order would leave it lopsided.
	db.hand = table.RandomCursor()
	for _, r := range db.sample(p, victimsPerRound) {
		ks.victims = append(ks.victims, candidate{db: db, record: r, hash: db.keys.Hash(r.Key())})
	}
}
