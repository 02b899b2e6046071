package keyspace

import (
	"iter"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/table"
)

// Hash is a view of a key that is missing or holds a hash.
//
// A small hash is a pack of fields and values, in the order in which the fields
// came. One that outgrows the [Limits] becomes a table, and stays one.
type Hash struct{ Entry }

// Len returns the number of fields.
func (h *Hash) Len() int {
	if h.form(packedHash) == tableHash {
		return h.table().records.Len()
	}
	return h.packOrEmpty().Len() / fieldStride
}

// Get returns the value of a field, and whether there is such a field.
func (h *Hash) Get(field []byte) (Item, bool) {
	if h.form(packedHash) == tableHash {
		if r := h.table().find(field); r != 0 {
			return listpack.Text(r.Value()), true
		}
		return Item{}, false
	}
	p := h.packOrEmpty()
	if at := p.Find(listpack.First, listpack.Of(field), fieldStride); at != 0 {
		return p.Get(p.Next(at)), true
	}
	return Item{}, false
}

// All yields the fields with their values. The hash must not change meanwhile.
func (h *Hash) All() iter.Seq2[Item, Item] {
	return func(yield func(field, value Item) bool) { h.each(yield) }
}

func (h *Hash) each(yield func(field, value Item) bool) {
	if h.form(packedHash) == tableHash {
		for r := range h.table().records.All() {
			if !yield(recordPair(r)) {
				return
			}
		}
		return
	}
	for p, at := h.packOrEmpty(), listpack.First; at < p.End(); {
		var field, value Item
		field, at = p.Read(at)
		if value, at = p.Read(at); !yield(field, value) {
			return
		}
	}
}

// Scan is [DB.Scan] for fields. It visits all of a small hash, whatever the cursor.
func (h *Hash) Scan(cursor uint64, count int, visit func(field, value Item)) uint64 {
	if h.form(packedHash) == tableHash {
		return h.table().scan(h.db.ks, cursor, count, func(r table.Record) { visit(recordPair(r)) })
	}
	for field, value := range h.All() {
		visit(field, value)
	}
	return 0
}

// Put gives a field a value, and reports whether the field is new.
func (h *Hash) Put(field, value []byte) bool {
	if h.form(packedHash) == tableHash {
		return h.table().put(h.db.ks, field, value)
	}
	p, limits, name := h.packOrEmpty(), &h.db.ks.limits, listpack.Of(field)
	fields := p.Len() / fieldStride
	at := p.Find(listpack.First, name, fieldStride)
	if at == 0 {
		fields++
	}
	switch {
	case int64(fields) > limits.HashEntries, int64(max(len(field), len(value))) > limits.HashValue,
		len(p)+len(field)+len(value) > maxPack:
		return h.outgrow(field, value)
	case !h.Exists():
		h.createPack(packedHash, name, listpack.Of(value))
	case at == 0:
		h.splice(listpack.Gap(p.End()), name, listpack.Of(value))
	default:
		h.splice(p.Span(p.Next(at), 1), listpack.Of(value))
	}
	return at == 0
}

// PutAll is Put for alternating fields and values, and returns the number of
// new fields. More pairs than a pack may hold make a table, even if they repeat.
func (h *Hash) PutAll(pairs [][]byte) (added int) {
	tooMany := int64(len(pairs)/2) > h.db.ks.limits.HashEntries
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		var isNew bool
		if tooMany && h.form(packedHash) == packedHash {
			isNew = h.outgrow(pairs[0], pairs[1])
		} else {
			isNew = h.Put(pairs[0], pairs[1])
		}
		if isNew {
			added++
		}
	}
	return added
}

// outgrow is Put for a hash that is to become a table.
func (h *Hash) outgrow(field, value []byte) (isNew bool) {
	ks := h.db.ks
	h.resetToTable(tableHash, func(t *tableBody) {
		var fieldRoom, valueRoom listpack.Digits
		for f, v := range h.All() {
			t.put(ks, f.Bytes(&fieldRoom), v.Bytes(&valueRoom))
		}
		isNew = t.put(ks, field, value)
	})
	return isNew
}

// Remove removes a field, and reports whether it was there.
func (h *Hash) Remove(field []byte) bool {
	if h.form(packedHash) == tableHash {
		return h.removeRecord(field)
	}
	return h.removePacked(listpack.Of(field), fieldStride)
}

func recordPair(r table.Record) (field, value Item) {
	return listpack.Text(r.Key()), listpack.Text(r.Value())
}

func packedPair(p listpack.Pack, at int) (field, value Item) {
	field, at = p.Read(at)
	return field, p.Get(at)
}
