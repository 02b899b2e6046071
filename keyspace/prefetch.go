package keyspace

import "gyre/keyspace/internal/alloc"

// lead is how many keys are announced while the bucket of one is on its way.
const lead = 8

// lookup is an announced search for a field or a member.
type lookup struct {
	probe       int // the index of its key's probe
	key, member []byte
}

// WillOpen announces that a key is about to be opened. See Prefetch.
func (db *DB) WillOpen(key []byte) {
	ks := db.ks
	ks.probes = append(ks.probes, db.keys.Probe(db.keys.Hash(key)))
	if i := len(ks.probes) - 1 - lead; i >= 0 {
		ks.probes[i].Follow()
	}
}

// WillFind is WillOpen for a key in which a field or a member is then to be
// found. If that is in a large hash or set, Prefetch loads it too. The bytes
// must stay valid until then.
func (db *DB) WillFind(key, member []byte) {
	db.ks.lookups = append(db.ks.lookups, lookup{len(db.ks.probes), key, member})
	db.WillOpen(key)
}

// Prefetch loads the announced keys into the processor's cache all at once,
// which is several times faster than missing the cache on each in turn.
func (ks *Keyspace) Prefetch() {
	ks.follow(max(len(ks.probes)-lead, 0))
	if keys := len(ks.probes); len(ks.lookups) > 0 {
		ks.probeMembers()
		ks.follow(keys)
		clear(ks.probes[keys:]) // The address of a body may not be kept.
	}
	ks.probes = ks.probes[:0]
}

func (ks *Keyspace) follow(from int) {
	for i := from; i < len(ks.probes); i++ {
		ks.probes[i].Follow()
	}
}

func (ks *Keyspace) probeMembers() {
	for i := range ks.lookups {
		l := &ks.lookups[i]
		if r := ks.probes[l.probe].Find(l.key); r != 0 && (encodingOf(r) == tableHash || encodingOf(r) == tableSet) {
			members := &alloc.Ptr[tableBody](bodyRef(r)).Get().records
			ks.probes = append(ks.probes, members.Probe(members.Hash(l.member)))
		}
	}
	clear(ks.lookups) // A caller's buffer may not be kept.
	ks.lookups = ks.lookups[:0]
}
