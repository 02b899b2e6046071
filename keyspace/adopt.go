package keyspace

import (
	"errors"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// This file builds values from the parts that an RDB file holds, in the forms
// that Redis gives them on load. These differ from the forms that commands
// would give: a pack that has few enough members stays one however long they are.

// SetFilling says whether the keyspace is being filled as fast as can be, with no
// client waiting for any one change. It then gets its memory in larger steps.
func (ks *Keyspace) SetFilling(filling bool) { ks.heap.SetFilling(filling) }

// Reserve prepares the database to grow to some number of keys. Call Fit when
// they have come, or will not. Both take time in proportion to the database.
func (db *DB) Reserve(keys int) { db.keys.Reserve(db.ks.heap, keys) }

// Fit gives back the room that was reserved in vain.
func (db *DB) Fit() { db.keys.Fit(db.ks.heap) }

// PrefetchNew is Prefetch for keys that are likely to be created.
func (ks *Keyspace) PrefetchNew() {
	for i := range ks.probes {
		ks.probes[i].WillInsert()
	}
	ks.Prefetch()
}

// AdoptPack makes a missing key the set, hash or sorted set that a pack holds.
// The pack has passed listpack.Check; the rest is verified here. After an error,
// or if the pack is empty, the key is still missing.
func (e *Entry) AdoptPack(t Type, p listpack.Pack) error {
	limits := &e.db.ks.limits
	packed, stride, limit := packedSet, memberStride, limits.SetEntries
	switch t {
	case TypeHash:
		packed, stride, limit = packedHash, fieldStride, limits.HashEntries
	case TypeSortedSet:
		packed, stride, limit = packedSortedSet, fieldStride, limits.SortedSetEntries
	}
	if err := e.db.checkMembers(packed, p); err != nil || p.Len() == 0 {
		return err
	}
	e.resetToPack(packed, p, NoDeadline)
	if int64(p.Len()/stride) > limit || len(p) > maxPack {
		e.unpack()
	}
	return nil
}

// AdoptIntset is AdoptPack for an intset, which may be any bytes.
func (e *Entry) AdoptIntset(b []byte) error {
	ints := intset(b)
	if err := ints.check(); err != nil {
		return err
	}
	if len(b) != intsetSize(ints.width(), ints.len()) {
		return errors.New("an intset has the wrong size")
	}
	copy(e.reset(integerSet, len(b), NoDeadline), b)
	if s := (Set{*e}); !s.fitsIntset(ints.len()) {
		e.unpack()
	}
	return nil
}

// unpack gives a small set, hash or sorted set its large form.
func (e *Entry) unpack() {
	switch e.Type() {
	case TypeSet:
		s := Set{*e}
		s.becomeTable()
		*e = s.Entry
	case TypeSortedSet:
		z := SortedSet{*e}
		z.unpack()
		*e = z.Entry
	default:
		var fieldRoom, valueRoom listpack.Digits
		h := Hash{*e}
		field, value := packedPair(h.pack(), listpack.First)
		h.outgrow(field.Bytes(&fieldRoom), value.Bytes(&valueRoom)) // A pair that it has adds nothing.
		*e = h.Entry
	}
}

// Adopt is Add for one of a number of members.
func (s *Set) Adopt(member []byte, of int) bool {
	if !s.fitsIntset(of) {
		return s.add(listpack.Text(member), tableSet)
	}
	return s.Add(member)
}

// Adopt is Put for one of a number of fields.
func (h *Hash) Adopt(field, value []byte, of int) bool {
	if !h.Exists() && int64(of) > h.db.ks.limits.HashEntries {
		return h.outgrow(field, value)
	}
	return h.Put(field, value)
}

// Adopt adds a member, and reports whether it is new. The set has its large
// form until Repack.
func (z *SortedSet) Adopt(member []byte, score float64) bool {
	if !z.Exists() {
		z.resetToTree(NoDeadline, func(b *sortedSetBody, h *alloc.Heap) { b.add(h, member, score) })
		return true
	}
	_, outcome := z.Add(member, score, AddOptions{OnlyNew: true})
	return outcome == MemberAdded
}

// Repack packs the set if it is within the limits.
func (z *SortedSet) Repack() {
	if !z.Exists() || !z.mayPack(z.Len(), 0, 0) {
		return
	}
	var room scoreText
	p := listpack.New()
	for member, score := range z.Range(0, z.Len(), false) {
		if !z.mayPack(0, member.Len(), len(p)+member.Len()) {
			return
		}
		p = p.Append(member.Stored(), packScore(score, &room))
	}
	z.resetToPack(packedSortedSet, p, z.Deadline())
}

// Adopt adds an element at the tail. The list has its large form until Repack.
func (l *List) Adopt(text []byte) {
	l.toBody(chunkedList, l.limit())
	l.body().push(l.heap(), ListTail, text)
}

// Repack packs the list if it is within the limits.
func (l *List) Repack() { l.settleWithin(wholeLimit) }
