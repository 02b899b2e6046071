package keyspace

import "gyre/internal/listpack"

// Item is a member or a value in a collection: a string that may be held as an
// integer. Like other bytes it is valid until its key changes.
type Item = listpack.Item

// pack returns the value of a key with a packed encoding.
func (e *Entry) pack() listpack.Pack { return listpack.At(e.record.Value()) }

// resetToPack makes the key a packed collection with a copy of p's items.
func (e *Entry) resetToPack(enc encoding, p listpack.Pack, deadline int64) {
	copy(e.reset(enc, len(p), deadline), p)
}

// createPack makes a missing key a packed collection of items in stored form.
func (e *Entry) createPack(enc encoding, items ...Item) {
	size := listpack.EmptySize
	for _, item := range items {
		size += item.Size()
	}
	listpack.Init(e.reset(enc, size, NoDeadline)).Append(items...)
}

// splice edits a packed collection, and deletes the key if that empties it.
func (e *Entry) splice(s listpack.Span, items ...Item) {
	if p := e.pack(); len(items) == 0 && s.From == listpack.First && s.To == p.End() {
		e.Delete()
	} else {
		p.Splice(e.resize, s, items...)
	}
}
