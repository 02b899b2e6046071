package keyspace

import (
	"encoding/binary"

	"gyre/keyspace/internal/table"
)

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
	for cursor, more := uint64(0), true; more; more = cursor != 0 {
		c.Pause()
		records, cursor = members.Sweep(records[:0], cursor)
		for _, r := range records {
			if members.IsOld(r) {
				members.Renew(r)
				visit(r.Key(), r.Value())
			}
		}
		for rest := c.kept; len(rest) > 0; {
			var member, value []byte
			member, rest = cutCounted(rest)
			value, rest = cutCounted(rest)
			visit(member, value)
		}
		c.kept = c.kept[:0]
	}
}

func (c *Capture) keep(r table.Record) {
	c.kept = appendCounted(appendCounted(c.kept, r.Key()), r.Value())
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
