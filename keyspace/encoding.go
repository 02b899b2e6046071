package keyspace

import (
	"encoding/binary"

	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

// Type is the type of a value.
type Type uint8

// The types of value, and TypeNone for a key that holds none.
const (
	TypeNone Type = iota
	TypeString
	TypeList
	TypeSet
	TypeSortedSet
	TypeHash
	TypeStream
)

// String returns the name that the TYPE command gives.
func (t Type) String() string {
	return [...]string{"none", "string", "list", "set", "zset", "hash", "stream"}[t]
}

// encoding is the form of a value: its type times four, plus a variant.
//
// A small value is the payload of its key's record, so that reading it costs
// one cache miss. A large one is a body: a structure of its own, which the
// payload points at. Variants 2 and 3 are bodies.
type encoding uint8

const hasBody = 2

const (
	wholeString  = encoding(TypeString) << 2
	editedString = wholeString + 1 // changed in part, which Redis shows as raw
	longString   = wholeString + hasBody

	packedList  = encoding(TypeList) << 2
	chunkedList = packedList + hasBody
	roomyList   = chunkedList + 1 // one chunk, which Redis shows as a listpack

	packedSet  = encoding(TypeSet) << 2
	integerSet = packedSet + 1
	tableSet   = packedSet + hasBody

	packedSortedSet = encoding(TypeSortedSet) << 2
	treeSortedSet   = packedSortedSet + hasBody

	packedHash = encoding(TypeHash) << 2
	tableHash  = packedHash + hasBody

	chunkedStream = encoding(TypeStream)<<2 + hasBody
)

func encodingOf(r table.Record) encoding { return encoding(r.Kind()) }

func (enc encoding) valueType() Type { return Type(enc >> 2) }

func (enc encoding) isPacked() bool { return enc&3 == 0 && enc != wholeString }

// name returns Redis' name for the corresponding form.
func (enc encoding) name() string {
	switch enc {
	case packedList, roomyList, packedSet, packedSortedSet, packedHash:
		return "listpack"
	case chunkedList:
		return "quicklist"
	case integerSet:
		return "intset"
	case tableSet, tableHash:
		return "hashtable"
	case treeSortedSet:
		return "skiplist"
	case chunkedStream:
		return "stream"
	}
	return "raw"
}

// body is a value that lives outside its key's record.
type body interface {
	garbage
	// Clone returns the address of a copy.
	Clone(h *alloc.Heap) alloc.Ref
	// Compact moves a slice of the body's blocks out of draining pages, from a
	// cursor on (zero to begin), and returns the cursor to go on from, zero at
	// the end, and about how many blocks it looked at. It leaves the body's own
	// block, which nothing below points at, to the caller.
	Compact(h *alloc.Heap, at cursor) (next cursor, blocks int)
	// Size returns the bytes that the body occupies.
	Size() int
	// Check verifies the body's invariants.
	Check() error
}

func (enc encoding) bodyAt(at alloc.Ref) body {
	switch enc {
	case chunkedList, roomyList:
		return alloc.Ptr[listBody](at).Get()
	case tableSet, tableHash:
		return alloc.Ptr[tableBody](at).Get()
	case treeSortedSet:
		return alloc.Ptr[sortedSetBody](at).Get()
	case chunkedStream:
		return compactableStream{alloc.Ptr[streamBody](at).Get()}
	}
	return alloc.Ptr[blob](at).Get()
}

// bodyOf returns the body of a key's record, or nil if the value is inline.
func bodyOf(r table.Record) body {
	if enc := encodingOf(r); enc&hasBody != 0 {
		return enc.bodyAt(bodyRef(r))
	}
	return nil
}

func bodyRef(r table.Record) alloc.Ref { return alloc.Ref(binary.LittleEndian.Uint64(r.Value())) }

func setBodyRef(r table.Record, at alloc.Ref) { binary.LittleEndian.PutUint64(r.Value(), uint64(at)) }

// bodyAs returns the body of an entry whose encoding says that it is a T.
func bodyAs[T any](e *Entry) *T { return alloc.Ptr[T](bodyRef(e.record)).Get() }

// resetToBody makes a new body the key's value. If fill is not nil it is called
// first, while the key still has its old value. On a panic the body is freed.
func (e *Entry) resetToBody(enc encoding, at alloc.Ref, deadline int64, fill func()) {
	owned := false
	defer func() {
		if !owned {
			e.db.ks.discard(enc.bodyAt(at))
		}
	}()
	if fill != nil {
		fill()
	}
	e.reset(enc, 8, deadline)
	setBodyRef(e.record, at)
	owned = true
}
