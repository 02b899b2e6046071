package keyspace

// Draft returns an empty entry that is in no database and causes no events, in
// which to build a value from keys that it may then replace. There is one
// draft at a time; Publish it or Delete it.
func (ks *Keyspace) Draft() Entry {
	e := ks.drafts.Inspect(nil)
	e.Delete() // A panic may have left one.
	return e
}

// Publish moves a draft's value and deadline to a key, in place of its own.
func (e *Entry) Publish(to *Entry) {
	copy(to.reset(e.encoding(), len(e.record.Value()), e.Deadline()), e.record.Value())
	e.detach().Free(e.db.ks.heap)
}
