package keyspace

import "gyre/keyspace/internal/table"

// A record's stamp is the second of its last access. It wraps after 194 days.
func stampAt(unixMilli int64) uint32 { return uint32(unixMilli/1000) & table.MaxStamp }

func (ks *Keyspace) touch(r table.Record) {
	// Not storing an unchanged stamp keeps the cache line clean.
	if r.Stamp() != ks.stamp {
		r.SetStamp(ks.stamp)
	}
}

// IdleSeconds returns the time since the key was last read or written.
func (e *Entry) IdleSeconds() int64 {
	return int64((e.db.ks.stamp - e.record.Stamp()) & table.MaxStamp)
}

// SetIdleSeconds sets what IdleSeconds returns, up to 97 days.
func (e *Entry) SetIdleSeconds(seconds int64) {
	// Half the range leaves the key room to age before its stamp wraps.
	e.record.SetStamp((e.db.ks.stamp - uint32(min(seconds, table.MaxStamp/2))) & table.MaxStamp)
}
