package keyspace

import "gyre/internal/listpack"

// The entries that one element of a set or a hash takes in a pack.
const (
	memberStride = 1
	fieldStride  = 2
)

// emptyPack is how a missing key reads. Nothing writes to it.
var emptyPack = listpack.New()

// form returns the key's encoding, or the one to assume if it is missing.
func (e *Entry) form(ifMissing encoding) encoding {
	if e.record == 0 {
		return ifMissing
	}
	return e.encoding()
}

// packOrEmpty is pack for a key that may be missing.
func (e *Entry) packOrEmpty() listpack.Pack {
	if e.record == 0 {
		return emptyPack
	}
	return e.pack()
}

// removePacked removes the element that starts with an item in stored form, and
// reports whether there was one.
func (e *Entry) removePacked(item Item, stride int) bool {
	p := e.packOrEmpty()
	at := p.Find(listpack.First, item, stride)
	if at != 0 {
		e.splice(p.Span(at, stride))
	}
	return at != 0
}
