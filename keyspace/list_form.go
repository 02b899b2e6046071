package keyspace

import (
	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// A list has one of three forms:
//
//	packedList   one pack in the key's record
//	roomyList    one pack in a chunk, with slack around it
//	chunkedList  any number of chunks
//
// The first two are Redis' listpack, and the last its quicklist.

// maxInlineList is about the size from which moving a pack for each push or
// pop costs more than a chunk of its own does.
const maxInlineList = 1 << 10

// body returns the list's body, or nil if it is missing or in its record.
func (l *List) body() *listBody {
	if l.record == 0 || l.encoding() == packedList {
		return nil
	}
	return bodyAs[listBody](&l.Entry)
}

func (l *List) heap() *alloc.Heap { return l.db.ks.heap }

func (l *List) limit() listLimit {
	return listLimitOf(l.db.ks.limits.ListSize, l.db.ks.limits.ListLoneElement)
}

func (l *List) isChunked() bool { return l.record != 0 && l.encoding() == chunkedList }

// expect gives the list the form for more elements, whose texts total some
// bytes. It may leave a body empty, for the caller to fill or to settle.
func (l *List) expect(bytes, count int) {
	if l.isChunked() {
		l.body().limit.lone = int(l.db.ks.limits.ListLoneElement) // Unlike the rest, it is always the current one.
		return
	}
	size, had := listpack.EmptySize, 0
	if l.record != 0 {
		_, p := l.packAt(ListHead)
		size, had = len(p), l.Len()
	}
	if limit := l.limit(); !limit.allows(size+bytes, had+count) {
		l.toBody(chunkedList, limit)
	} else if size+bytes+2*count > maxInlineList && l.body() == nil {
		l.toBody(roomyList, limit)
	}
}

// toBody gives a missing or packed list a form that has a body.
func (l *List) toBody(enc encoding, limit listLimit) {
	switch {
	case l.body() != nil:
		l.record.SetKind(uint8(enc))
	case l.record == 0:
		at := alloc.New[listBody](l.heap())
		l.resetToBody(enc, alloc.Ref(at), NoDeadline, nil)
	default:
		at := alloc.New[listBody](l.heap())
		l.resetToBody(enc, alloc.Ref(at), l.Deadline(), func() { at.Get().appendPack(l.heap(), l.pack()) })
	}
	l.body().limit = limit
}

// A list that was built whole is packed if it is within the limits. One that
// has shrunk must be within half of them, so that hovering near a limit does
// not convert it back and forth.
const (
	wholeLimit = 1
	halfLimit  = 2
)

// settle gives a list that has shrunk its form, or deletes it if it is empty.
func (l *List) settle() { l.settleWithin(halfLimit) }

func (l *List) settleWithin(divisor int) {
	switch b := l.body(); {
	case b == nil || b.ends[ListHead] != b.ends[ListTail]:
	case b.count == 0:
		l.Delete()
	case !l.isChunked() || l.limit().packs(b.end(ListHead), divisor):
		l.record.SetKind(uint8(roomyList))
		if p := b.end(ListHead).pack(); len(p)*divisor <= maxInlineList {
			l.moveInline(p)
		}
	}
}

func (l *List) moveInline(p listpack.Pack) {
	defer ignoreNoMemory()
	var saved [maxInlineList]byte // The body is freed before the record is filled.
	l.resetToPack(packedList, append(saved[:0], p...), l.Deadline())
}

// ignoreNoMemory is deferred around a step that only saves memory, and that
// leaves its structure whole if it cannot get any.
func ignoreNoMemory() {
	if cause := recover(); cause != nil && cause != ErrNoMemory { //nolint:errorlint // A panic value, never wrapped.
		panic(cause)
	}
}
