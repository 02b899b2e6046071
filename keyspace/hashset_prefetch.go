package keyspace

import (
	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

// lookup is an announced search for a field or a member.
type lookup struct {
	probe       int // the index of its key's probe
	key, member []byte
}

// WillFind is WillOpen for a key in which a field or a member is then to be
// found. If that is in a large hash or set, Prefetch loads it too. The bytes
// must stay valid until then.
func (db *DB) WillFind(key, member []byte) {
	db.ks.lookups = append(db.ks.lookups, lookup{len(db.ks.probes), key, member})
	db.WillOpen(key)
}

// prefetchMembers follows the prefetch of the keys, which makes them cheap to find.
func (ks *Keyspace) prefetchMembers() {
	keys := len(ks.probes)
	for i := range ks.lookups {
		l := &ks.lookups[i]
		p := &ks.probes[l.probe]
		if r := p.Table.Find(p.Hash, l.key); r != 0 && (encodingOf(r) == tableHash || encodingOf(r) == tableSet) {
			members := &alloc.Ptr[tableBody](bodyRef(r)).Get().records
			ks.probes = append(ks.probes, table.Probe{Table: members, Hash: members.Hash(l.member)})
		}
	}
	table.Prefetch(ks.probes[keys:])
	// Neither a caller's buffer nor the address of a body may be kept.
	clear(ks.probes[keys:])
	clear(ks.lookups)
	ks.lookups = ks.lookups[:0]
}
