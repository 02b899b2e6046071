package rdb

import "gyre/keyspace"

const (
	// Small keys are stored a batch at a time, so that their cache misses overlap.
	loadBatch    = 64
	maxBatchItem = 16 << 10

	// The number of keys that a file announces is believed step by step: a
	// database gets room for at most this many times the keys that have come.
	reserveFactor = 16
	leastReserved = 1024
)

// key reads a key and its value.
func (l *loader) key(kind byte) {
	it := &l.item
	it.kind, it.key = kind, l.in.string()
	if isFlat(kind) {
		it.value = l.in.string()
		l.batch = append(l.batch, *it)
		if len(l.batch) < loadBatch && len(it.key)+len(it.value) <= maxBatchItem {
			return
		}
		l.storeBatch()
	} else {
		l.storeBatch()
		l.keyCopy = append(l.keyCopy[:0], it.key...)
		it.key = l.keyCopy
		l.store(it)
	}
	l.in.release()
	l.reserve()
}

func (l *loader) storeBatch() {
	for i := range l.batch {
		l.db.WillOpen(l.batch[i].key)
	}
	l.ks.PrefetchNew()
	for i := range l.batch {
		l.current = &l.batch[i]
		l.store(l.current)
	}
	l.batch, l.current = l.batch[:0], &l.item
}

// store builds an item's value. One that is not to be kept is built all the
// same, as a draft, since nothing less finds its end or its faults.
func (l *loader) store(it *fileItem) {
	expired := it.deadline != keyspace.NoDeadline && it.deadline < l.ks.Now() && !l.KeepExpired
	keep := !expired && !l.Discard
	e := l.open(it.key, keep)
	l.unfinished = keep
	switch {
	case it.kind == typeString:
		e.SetString(it.value, it.deadline)
	case isFlat(it.kind):
		decodeFlat(&e, it.kind, it.value)
	default:
		decodeValue(&e, it.kind, &l.in)
	}
	switch {
	case !e.Exists():
		l.Empty++
	case expired:
		if l.Expired++; l.EachExpired != nil {
			l.EachExpired(l.selected, it.key)
		}
	default:
		if e.Deadline() != it.deadline {
			e.SetDeadline(it.deadline)
		}
		if it.idle > 0 {
			e.SetIdleSeconds(it.idle)
		} else if it.frequency > 0 {
			e.SetFrequency(uint8(it.frequency - 1))
		}
		l.Keys++
		if l.Each != nil {
			failOn(l.Each(l.selected, it.key, e))
		}
	}
	l.unfinished = false
	if !keep {
		l.drop(&e)
	}
	if l.AfterKey != nil {
		l.AfterKey()
	}
}

// open returns a missing entry for a key.
func (l *loader) open(key []byte, keep bool) keyspace.Entry {
	if !keep {
		return l.ks.Draft()
	}
	e := l.db.Inspect(key)
	if e.Exists() {
		if !l.Replace {
			panic(damage("the key is already in database %d", l.db.Index()))
		}
		l.drop(&e)
	}
	return e
}

// drop deletes a key and frees it now, as nobody else will before the load ends.
func (l *loader) drop(e *keyspace.Entry) {
	for e.Delete(); l.ks.Unfreed() > 0; {
		l.ks.Tidy()
	}
}

func (l *loader) dropUnfinished() {
	e := l.ks.Draft()
	if l.unfinished {
		e = l.db.Inspect(l.current.key)
	}
	l.drop(&e)
}

// reserve takes the next step towards the announced size, once the last is used up.
func (l *loader) reserve() {
	have := l.db.Len()
	if have < max(l.reserved, leastReserved) || have >= l.announced {
		return
	}
	// Steps counted down from the goal make the last and dearest one a whole step.
	for l.reserved = l.announced; l.reserved > reserveFactor*have; {
		l.reserved = (l.reserved-1)/reserveFactor + 1
	}
	l.db.Reserve(l.reserved)
}

// fit ends the loading of a database.
func (l *loader) fit() {
	if l.db.Len() < l.reserved {
		l.db.Fit()
	}
	l.announced, l.reserved = 0, 0
}
