package keyspace

import "gyre/keyspace/internal/table"

// Entry is an open key, which may or may not hold a value.
type Entry struct {
	db     *DB
	key    []byte
	hash   table.Hash
	record table.Record
}

// Key returns the entry's key.
func (e *Entry) Key() []byte { return e.key }

// Exists reports whether the key holds a value.
func (e *Entry) Exists() bool { return e.record != 0 }

// Type returns the type of the key's value, or TypeNone.
func (e *Entry) Type() Type {
	if e.record == 0 {
		return TypeNone
	}
	return e.encoding().valueType()
}

// Encoding returns Redis' name for the form that the value has.
func (e *Entry) Encoding() string {
	if e.encoding() == wholeString {
		return wholeStringName(e.record.Value())
	}
	return e.encoding().name()
}

// Size returns the bytes that the key and its value occupy.
func (e *Entry) Size() int64 {
	size := e.record.Size()
	if b := bodyOf(e.record); b != nil {
		size += b.Size()
	}
	return int64(size)
}

// Delete removes the key and reports whether it existed. A large value is
// freed later, by Tidy.
func (e *Entry) Delete() bool {
	if e.record == 0 {
		return false
	}
	e.db.ks.freeRecord(e.detach())
	return true
}

// remove is Delete with a report. The key may be the record's own, so the record outlives that.
func (e *Entry) remove(event Event) {
	r := e.detach()
	e.Report(event)
	e.db.ks.freeRecord(r)
}

// detach takes the entry's record out of its database.
func (e *Entry) detach() table.Record {
	e.preserve()
	r := e.record
	e.db.keys.Remove(e.db.ks.heap, e.hash, r)
	e.record = 0
	return r
}

// MoveTo gives the value and its deadline to another key, in place of whatever
// that holds, and deletes this one. It takes constant time.
func (e *Entry) MoveTo(to *Entry) {
	to.Delete()
	copy(to.reset(e.encoding(), len(e.record.Value()), e.Deadline()), e.record.Value())
	to.record.SetStamp(e.record.Stamp())
	e.detach().Free(e.db.ks.heap)
}

// CopyTo gives a copy of the value and its deadline to another key, in place of
// whatever that holds.
func (e *Entry) CopyTo(to *Entry) {
	to.Delete()
	if b := bodyOf(e.record); b != nil {
		to.resetToBody(e.encoding(), b.Clone(e.db.ks.heap), e.Deadline(), nil)
		return
	}
	copy(to.reset(e.encoding(), len(e.record.Value()), e.Deadline()), e.record.Value())
}

func (e *Entry) encoding() encoding { return encodingOf(e.record) }

// reset drops the key's value, creating the key if need be, and returns a
// payload of n bytes for the caller to fill.
func (e *Entry) reset(enc encoding, n int, deadline int64) []byte {
	db, ks := e.db, e.db.ks
	ks.noteDeadline(deadline)
	if e.record == 0 {
		r := table.NewRecord(ks.heap, e.key, n, deadline)
		r.SetKind(uint8(enc))
		r.SetStamp(ks.stamp)
		db.keys.Insert(ks.heap, e.hash, r)
		e.record = r
		db.report(e.key, Event{NewEvent, "new"})
		return r.Value()
	}
	e.preserve()
	old := bodyOf(e.record)
	e.record = db.keys.Reshape(ks.heap, e.hash, e.record, n, 0, deadline)
	e.record.SetKind(uint8(enc))
	if old != nil {
		ks.discard(old)
	}
	return e.record.Value()
}

// resize changes the length of the payload, keeping as much as fits, and returns it.
func (e *Entry) resize(n int) []byte {
	keep := min(n, len(e.record.Value()))
	e.record = e.db.keys.Reshape(e.db.ks.heap, e.hash, e.record, n, keep, e.record.Deadline())
	return e.record.Value()
}
