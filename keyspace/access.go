package keyspace

import (
	"math/rand/v2"

	"gyre/keyspace/internal/table"
)

// A record's stamp says how the key has been used, in one of two ways:
//
//	by recency:    | second of the last use (24) |       wraps after 194 days
//	by frequency:  | minute of the last use (16) | count (8) |
//
// The count is logarithmic, and decays while the key is not used.

const (
	maxCount = 255
	// firstCount lets a new key outlive the least used old ones.
	firstCount = 5
)

// Usage says how the uses of keys are recorded.
type Usage struct {
	ByFrequency bool
	// These mean what Redis' lfu-log-factor and lfu-decay-time do.
	LogFactor, DecayMinutes int
}

// SetUsage changes how uses are recorded. As in Redis, a stamp of the other kind
// is misread until its key is used again.
func (ks *Keyspace) SetUsage(usage Usage) {
	ks.usage = usage
	ks.SetNow(ks.now)
}

// Usage returns what SetUsage has set.
func (ks *Keyspace) Usage() Usage { return ks.usage }

// SetTouching says whether opening a key counts as a use. It does at first.
func (ks *Keyspace) SetTouching(on bool) { ks.untouching = !on }

// newStamp returns the stamp of a key that is created now.
func (ks *Keyspace) newStamp() uint32 {
	if ks.usage.ByFrequency {
		return uint32(ks.now/60_000)<<8&table.MaxStamp | firstCount
	}
	return uint32(ks.now/1000) & table.MaxStamp
}

func (ks *Keyspace) touch(r table.Record) {
	stamp := ks.stamp
	if ks.usage.ByFrequency {
		stamp = stamp&^maxCount | ks.raise(ks.frequency(r))
	}
	// Not storing an unchanged stamp keeps the cache line clean.
	if r.Stamp() != stamp && !ks.untouching {
		r.SetStamp(stamp)
	}
}

func (ks *Keyspace) raise(count uint32) uint32 {
	odds := uint64(max(count, firstCount)-firstCount)*uint64(ks.usage.LogFactor) + 1
	if count < maxCount && (odds == 1 || rand.Uint64N(odds) == 0) {
		count++
	}
	return count
}

func (ks *Keyspace) idleMinutes(r table.Record) uint32 {
	return uint32(uint16(ks.stamp>>8 - r.Stamp()>>8))
}

func (ks *Keyspace) frequency(r table.Record) uint32 {
	count := r.Stamp() & maxCount
	if idle := ks.idleMinutes(r); idle > 0 && ks.usage.DecayMinutes > 0 {
		count -= min(count, idle/uint32(ks.usage.DecayMinutes))
	}
	return count
}

func (ks *Keyspace) idleSeconds(r table.Record) int64 {
	if ks.usage.ByFrequency {
		return 60 * int64(ks.idleMinutes(r))
	}
	return int64((ks.stamp - r.Stamp()) & table.MaxStamp)
}

// IdleSeconds returns the time since the key was last read or written.
func (e *Entry) IdleSeconds() int64 { return e.db.ks.idleSeconds(e.record) }

// SetIdleSeconds sets what IdleSeconds returns, up to 97 days, if uses are
// recorded by recency.
func (e *Entry) SetIdleSeconds(seconds int64) {
	if ks := e.db.ks; !ks.usage.ByFrequency {
		// Half the range leaves the key room to age before its stamp wraps.
		e.record.SetStamp((ks.stamp - uint32(min(seconds, table.MaxStamp/2))) & table.MaxStamp)
	}
}

// Frequency returns the key's count of uses, if they are recorded by frequency.
func (e *Entry) Frequency() uint8 { return uint8(e.db.ks.frequency(e.record)) }

// SetFrequency sets what Frequency returns, if uses are recorded by frequency.
func (e *Entry) SetFrequency(count uint8) {
	if ks := e.db.ks; ks.usage.ByFrequency {
		e.record.SetStamp(ks.stamp&^maxCount | uint32(count))
	}
}
