package keyspace

import (
	"math"

	"gyre/keyspace/internal/table"
)

// NoDeadline is the deadline of a key that does not expire. Other deadlines are
// positive, in Unix milliseconds; a key lives through its deadline's millisecond.
const NoDeadline = table.NoDeadline

const noneDue = math.MaxInt64

// Deadline returns the key's deadline, or NoDeadline.
func (e *Entry) Deadline() int64 {
	if e.record == 0 {
		return NoDeadline
	}
	return e.record.Deadline()
}

// SetDeadline changes the deadline of a key that exists.
func (e *Entry) SetDeadline(deadline int64) {
	e.preserve()
	n := len(e.record.Value())
	e.record = e.db.keys.Reshape(e.db.ks.heap, e.hash, e.record, n, n, deadline)
	e.db.ks.noteDeadline(deadline)
}

// Expired reports whether an inspected key is stored but past its deadline.
func (e *Entry) Expired() bool { return e.record != 0 && e.db.ks.isDue(e.record) }

func (ks *Keyspace) noteDeadline(deadline int64) {
	if deadline != NoDeadline {
		ks.nextDue = min(ks.nextDue, deadline)
	}
}

// Expiry says what becomes of a key that is past its deadline.
type Expiry uint8

// The ways to treat such a key.
const (
	RemoveDue Expiry = iota // remove it when it is found
	HideDue                 // treat it as missing and leave it; nothing may be written
	KeepDue                 // treat it as any other key
)

// SetExpiry says what becomes of due keys from now on.
func (ks *Keyspace) SetExpiry(expiry Expiry) { ks.expiry = expiry }

// MayRemove reports whether keys may go without a command that says so.
func (ks *Keyspace) MayRemove() bool { return ks.expiry == RemoveDue }

func (ks *Keyspace) isDue(r table.Record) bool {
	return r.HasDeadline() && r.Deadline() < ks.now && ks.expiry != KeepDue
}

func (e *Entry) expireIfDue() {
	switch ks := e.db.ks; {
	case !ks.isDue(e.record):
	case ks.expiry == HideDue:
		e.record = 0
	default:
		ks.stats.Expired++
		e.remove(Event{ExpiredEvent, "expired"})
	}
}

// NextDeadline returns a time no later than the earliest deadline, and false if
// ExpireDue has nothing to wait for.
func (ks *Keyspace) NextDeadline() (int64, bool) {
	return ks.nextDue, ks.nextDue != noneDue && ks.MayRemove()
}

// ExpireDue removes a slice of the keys that are past their deadlines, and
// reports whether there may be more.
func (ks *Keyspace) ExpireDue() (more bool) {
	if !ks.MayRemove() {
		return false
	}
	ks.nextDue = noneDue
	for i := range ks.dbs {
		db := &ks.dbs[i]
		if next, ok := db.keys.NextDeadline(); ok && next < ks.now {
			ks.records = db.keys.Due(ks.records[:0], ks.now)
			for _, r := range ks.records {
				e := db.entryOf(r)
				e.expireIfDue()
			}
		}
		if next, ok := db.keys.NextDeadline(); ok {
			ks.nextDue = min(ks.nextDue, next)
		}
	}
	return ks.nextDue < ks.now
}

// AverageTTL estimates the mean milliseconds left to the keys with a deadline.
func (db *DB) AverageTTL() int64 {
	const samples = 32
	if db.Volatile() == 0 {
		return 0
	}
	var mean, remainder int64
	for range samples {
		left := max(0, db.keys.RandomVolatile().Deadline()-db.ks.now)
		mean, remainder = mean+left/samples, remainder+left%samples
	}
	return mean + remainder/samples
}

// HasCome reports whether giving a key this deadline should delete it instead.
func (ks *Keyspace) HasCome(deadline int64) bool { return deadline <= ks.now && ks.expiry != KeepDue }
