package keyspace

import (
	"gyre/internal/num"
	"gyre/keyspace/internal/alloc"
)

// maxInline is the longest string kept in its key's record. Renaming a key or
// giving it a deadline copies the record, so this bounds their cost.
const maxInline = 16 << 10

// Bytes returns the value of a string key, or nil for a missing key. If the key
// was opened with Write, the bytes may be changed in place.
func (e *Entry) Bytes() []byte {
	switch {
	case e.record == 0:
		return nil
	case e.encoding() == longString:
		return bodyAs[blob](e).bytes()
	}
	return e.record.Value()
}

// SetString makes the key a string, whatever it held.
func (e *Entry) SetString(value []byte, deadline int64) {
	if len(value) <= maxInline {
		copy(e.reset(wholeString, len(value), deadline), value)
		return
	}
	at := newBlob(e.db.ks.heap, len(value))
	copy(at.Get().bytes(), value)
	e.resetToBody(longString, alloc.Ref(at), deadline, nil)
}

// GrowString pads a string, or a missing key, with zeros to at least n bytes,
// and returns the whole value for the caller to change in place.
func (e *Entry) GrowString(n int) []byte {
	heap, had := e.db.ks.heap, len(e.Bytes())
	switch n = max(n, had); {
	case n <= maxInline && e.record == 0:
		e.reset(editedString, n, NoDeadline)
	case n <= maxInline:
		e.resize(n)
		e.record.SetKind(uint8(editedString))
	case e.record != 0 && e.encoding() == longString:
		at := alloc.Ptr[blob](heap.Realloc(bodyRef(e.record), blobHeaderSize+n))
		at.Get().length = n
		setBodyRef(e.record, alloc.Ref(at))
	default:
		at := newBlob(heap, n)
		copy(at.Get().bytes(), e.Bytes())
		e.resetToBody(longString, alloc.Ref(at), e.Deadline(), nil)
	}
	value := e.Bytes()
	clear(value[had:])
	return value
}

// wholeStringName returns the encoding that Redis would choose for a value.
func wholeStringName(value []byte) string {
	const maxEmbedded = 44
	if _, ok := num.ParseInt(value); ok {
		return "int"
	}
	if len(value) <= maxEmbedded {
		return "embstr"
	}
	return "raw"
}

// blob is the body of a long string. The bytes follow it in the same block.
type blob struct{ length int }

const blobHeaderSize = 8

func newBlob(h *alloc.Heap, n int) alloc.Ptr[blob] {
	at := alloc.Ptr[blob](h.Alloc(blobHeaderSize + n))
	at.Get().length = n
	return at
}

func (b *blob) bytes() []byte { return (alloc.RefOf(b) + blobHeaderSize).Bytes(b.length) }

func (b *blob) Size() int { return alloc.Size(alloc.RefOf(b)) }

func (*blob) Check() error { return nil }

func (b *blob) Clone(h *alloc.Heap) alloc.Ref {
	at := newBlob(h, b.length)
	copy(at.Get().bytes(), b.bytes())
	return alloc.Ref(at)
}

func (b *blob) Release(h *alloc.Heap) bool {
	h.Free(alloc.RefOf(b))
	return true
}
