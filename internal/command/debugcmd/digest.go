package debugcmd

import (
	"crypto/sha1"
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
	"gyre/resp"
)

// digest is a fingerprint of data, whatever its encoding. It is the one that
// Redis 7.2 computes, so that the two servers can be compared.
type digest [sha1.Size]byte

// add folds in a text, in a way that does not depend on order.
func (d *digest) add(text []byte) {
	for i, b := range sha1.Sum(text) {
		d[i] ^= b
	}
}

// chain folds in a text, in a way that does.
func (d *digest) chain(text []byte) {
	d.add(text)
	*d = sha1.Sum(d[:])
}

func (d *digest) chainInt(n int) { d.chain(binary.BigEndian.AppendUint32(nil, uint32(n))) }

func (d *digest) addPair(first, second []byte) {
	var pair digest
	pair.chain(first)
	pair.chain(second)
	d.add(pair[:])
}

func (d *digest) chainValue(e keyspace.Entry) {
	text := func(item keyspace.Item) []byte { return item.Bytes(new(listpack.Digits)) }
	switch e.Type() {
	case keyspace.TypeString:
		d.chainInt(0)
		d.chain(e.Bytes())
	case keyspace.TypeList:
		d.chainInt(1)
		for item := range (&keyspace.List{Entry: e}).All() {
			d.chain(text(item))
		}
	case keyspace.TypeSet:
		d.chainInt(2)
		for member := range (&keyspace.Set{Entry: e}).All() {
			d.add(text(member))
		}
	case keyspace.TypeSortedSet:
		d.chainInt(3)
		set := keyspace.SortedSet{Entry: e}
		for member, score := range set.Range(0, set.Len(), false) {
			d.addPair(text(member), resp.AppendFloat(nil, score))
		}
	case keyspace.TypeHash:
		d.chainInt(4)
		for field, value := range (&keyspace.Hash{Entry: e}).All() {
			d.addPair(text(field), text(value))
		}
	case keyspace.TypeStream:
		d.chainInt(6)
		for at := (&keyspace.Stream{Entry: e}).Range(keyspace.StreamID{}, keyspace.MaxStreamID(), false); at.Next(); {
			d.chain(fmt.Appendf(nil, "%d.%d", at.ID().Millis, at.ID().Seq))
			for range at.Fields() {
				name, value := at.Field()
				d.chain(text(name))
				d.chain(text(value))
			}
		}
	}
	if e.Deadline() != keyspace.NoDeadline {
		d.add([]byte("!!expire!!"))
	}
}

func digestAll(c *command.Call) error {
	var all digest
	for i := range c.Keyspace.Databases() {
		db := c.Keyspace.DB(i)
		if db.Len() > 0 {
			all.chainInt(i)
		}
		for key := range db.Keys() {
			var one digest
			one.chain(key)
			one.chainValue(db.Inspect(key))
			all.add(one[:])
		}
	}
	c.Out.Simple(hex.EncodeToString(all[:]))
	return nil
}

func digestValues(c *command.Call) error {
	c.Out.Array(len(c.Args) - 2)
	for _, key := range c.Args[2:] {
		var one digest
		one.chainValue(c.DB.Inspect(key))
		c.Out.Simple(hex.EncodeToString(one[:]))
	}
	return nil
}
