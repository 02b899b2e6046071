package keyspace

import (
	"encoding/binary"

	"gyre/keyspace/internal/table"
)

// memberSlice is the bytes of a large collection's members that end a slice.
const memberSlice = 64 << 10

// Capture is a key as it was when a snapshot began. It is for reading, and is
// valid for the call that it is passed to.
type Capture struct {
	Entry
	DB int
	// Large says that the value is saved over many slices. A large hash, set or
	// sorted set must be read with Members, once, and in no other way.
	Large bool

	suspend func(struct{}) bool
	deleted bool // from the keyspace, so the snapshot is to free the body

	members int    // in the table, when it was captured
	kept    []byte // members that changed before the cursor reached them
}

// Pause ends a slice of a large value, and does nothing for a small one. Bytes
// and iterators of the value stay valid across it.
func (c *Capture) Pause() {
	if c.Large {
		c.suspend(struct{}{})
	}
}

// Members reads a hash, set or sorted set that is a table, in no order, pausing
// as it goes. The value of a set's member is empty, and that of a sorted set's
// is its score as a little-endian float64.
func (c *Capture) Members(begin func(count int), visit func(member, value []byte)) {
	if c.Large {
		begin(c.members)
		c.eachMember(visit)
		return
	}
	begin(c.memberTable().Len())
	for r := range c.memberTable().All() {
		visit(r.Key(), r.Value())
	}
}

func (c *Capture) eachMember(visit func(member, value []byte)) {
	members := c.memberTable()
	var records []table.Record
	for cursor, swept := uint64(0), false; !swept || len(c.kept) > 0; {
		c.Pause()
		room := c.visitKept(visit)
		if swept || room <= 0 {
			continue
		}
		var next uint64
		records, next = members.Sweep(records[:0], cursor)
		if visitOld(members, records, room, visit) {
			cursor, swept = next, next == 0
		}
	}
}

// visitKept passes on a slice of the kept members, and returns the room left in it.
func (c *Capture) visitKept(visit func(member, value []byte)) (room int) {
	rest := c.kept
	for len(rest) > 0 && len(c.kept)-len(rest) < memberSlice {
		var member, value []byte
		member, rest = cutCounted(rest)
		value, rest = cutCounted(rest)
		visit(member, value)
	}
	done := len(c.kept) - len(rest)
	c.kept = rest
	c.db.ks.snapshot.kept -= done
	return memberSlice - done
}

// visitOld visits old records while there is room, and reports whether it left none.
func visitOld(members *table.Table, records []table.Record, room int, visit func(member, value []byte)) bool {
	for _, r := range records {
		if !members.IsOld(r) {
			continue
		}
		if room <= 0 {
			return false
		}
		members.Renew(r)
		visit(r.Key(), r.Value())
		room -= len(r.Key()) + len(r.Value())
	}
	return true
}

func (c *Capture) keep(r table.Record) {
	had := len(c.kept)
	c.kept = appendCounted(appendCounted(c.kept, r.Key()), r.Value())
	c.db.ks.snapshot.kept += len(c.kept) - had
}

func appendCounted(dst, b []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(b))), b...)
}

func cutCounted(b []byte) (first, rest []byte) {
	n, head := binary.Uvarint(b)
	return b[head:][:n], b[head:][n:]
}

// memberTable returns the table of a large hash, set or sorted set, and otherwise nil.
func (e *Entry) memberTable() *table.Table {
	switch e.encoding() {
	case tableHash, tableSet:
		return &e.table().records
	case treeSortedSet:
		return &bodyAs[sortedSetBody](e).members
	}
	return nil
}

// Form is how a hash, set or sorted set is stored.
type Form uint8

// The forms.
const (
	AsTable Form = iota
	AsListpack
	AsIntset
)

// Packed returns the form of a hash, set or sorted set and, unless that is a
// table, its bytes in Redis' layout.
func (e *Entry) Packed() (Form, []byte) {
	switch enc := e.encoding(); {
	case enc == integerSet:
		ints := e.intset()
		return AsIntset, ints[:intsetSize(ints.width(), ints.len())]
	case enc.isPacked():
		return AsListpack, e.pack()
	}
	return AsTable, nil
}
