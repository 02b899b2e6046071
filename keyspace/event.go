package keyspace

// Observer is the one door by which news of a key leaves the keyspace. It may
// inspect the keyspace but not change it, and key is valid only for the call.
type Observer func(db *DB, key []byte, event Event)

// Event is something that happened to a key.
type Event struct {
	Class Class
	Name  string // as in Redis' keyspace notifications
}

// Class is a kind of event, or a set of kinds.
type Class uint16

// The classes of Redis' keyspace notifications.
const (
	GenericEvent Class = 1 << iota
	StringEvent
	ListEvent
	SetEvent
	HashEvent
	SortedSetEvent
	StreamEvent
	ExpiredEvent
	EvictedEvent
	MissEvent // a read found nothing
	NewEvent  // a key came into being; the event of the change follows
)

// Two more classes concern a whole database, and come with no key.
const (
	LeavingEvent Class = 1 << (14 + iota) // its keys are about to be flushed or swapped out
	ArrivedEvent                          // other keys have been swapped in
)

// Report tells the observer what was done to the entry. The keyspace reports
// misses, new keys, expiry and eviction by itself. Other events are for the
// caller to report, who knows where one change ends and what it is called.
func (e *Entry) Report(event Event) { e.db.report(e.key, event) }

func (db *DB) report(key []byte, event Event) {
	if db != &db.ks.drafts {
		db.ks.observe(db, key, event)
	}
}
