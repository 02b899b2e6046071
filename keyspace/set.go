package keyspace

import (
	"iter"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/table"
)

// Set is a view of a key that is missing or holds a set.
//
// A small set is a sorted array if it has only ever held integers, and otherwise
// a pack. One that outgrows the [Limits] becomes a table.
type Set struct{ Entry }

// Len returns the number of members.
func (s *Set) Len() int {
	switch s.form(packedSet) {
	case tableSet:
		return s.table().records.Len()
	case integerSet:
		return s.intset().len()
	}
	return s.packOrEmpty().Len()
}

// Contains reports whether member is in the set.
func (s *Set) Contains(member []byte) bool { return s.contains(listpack.Text(member)) }

func (s *Set) contains(member Item) bool {
	switch s.form(packedSet) {
	case tableSet:
		var room listpack.Digits
		return s.table().find(member.Bytes(&room)) != 0
	case integerSet:
		_, found := s.findInt(member)
		return found
	}
	return s.packOrEmpty().Find(listpack.First, member.Stored(), memberStride) != 0
}

// findInt returns the index of a member in an intset.
func (s *Set) findInt(member Item) (i int, found bool) {
	if n, ok := member.Stored().Int(); ok {
		return s.intset().search(n)
	}
	return 0, false
}

// All yields the members. The set must not change meanwhile.
func (s *Set) All() iter.Seq[Item] { return func(yield func(Item) bool) { s.each(yield) } }

func (s *Set) each(yield func(Item) bool) {
	switch s.form(packedSet) {
	case tableSet:
		for r := range s.table().records.All() {
			if !yield(listpack.Text(r.Key())) {
				return
			}
		}
	case integerSet:
		ints := s.intset()
		for i := range ints.len() {
			if !yield(listpack.Int(ints.at(i))) {
				return
			}
		}
	default:
		s.packOrEmpty().All()(yield)
	}
}

// Scan is [DB.Scan] for members. It visits all of a small set, whatever the cursor.
func (s *Set) Scan(cursor uint64, count int, visit func(Item)) uint64 {
	if s.form(packedSet) == tableSet {
		return s.table().scan(s.db.ks, cursor, count, func(r table.Record) { visit(listpack.Text(r.Key())) })
	}
	for member := range s.All() {
		visit(member)
	}
	return 0
}

// Add adds a member, and reports whether it is new.
func (s *Set) Add(member []byte) bool {
	item := listpack.Text(member)
	if s.Exists() {
		return s.add(item, s.encoding())
	}
	return s.add(item, s.formFor(item, 1))
}

// AddAll adds one member or more, and returns the number of new ones. More than
// the set's form may hold make a table, even if they repeat.
func (s *Set) AddAll(members [][]byte) (added int) {
	form := s.formFor(listpack.Text(members[0]), len(members))
	for _, member := range members {
		if s.add(listpack.Text(member), form) {
			added++
		}
		form = s.encoding()
	}
	return added
}

// add adds a member to a set that has the given form, that is missing and is to
// start in it, or that is to become a table.
func (s *Set) add(member Item, form encoding) bool {
	switch {
	case form == integerSet:
		return s.addToIntset(member.Stored())
	case form == packedSet:
		return s.addToPack(member.Stored())
	case s.form(packedSet) != tableSet:
		had := s.Len()
		s.becomeTable(member)
		return s.Len() > had
	}
	var room listpack.Digits
	return s.table().put(s.db.ks, member.Bytes(&room), nil)
}

func (s *Set) addToIntset(member Item) bool {
	n, isInt := member.Int()
	if !isInt {
		s.becomePackOrTable(member)
		return true
	}
	at, count := 0, 0
	if s.Exists() {
		var found bool
		if at, found = s.intset().search(n); found {
			return false
		}
		count = s.intset().len()
	}
	switch {
	case !s.fitsIntset(count + 1):
		s.becomeTable(member)
	case count == 0:
		s.resetToIntset(n)
	default:
		s.insertInt(at, n)
	}
	return true
}

func (s *Set) addToPack(member Item) bool {
	p := s.packOrEmpty()
	switch {
	case p.Find(listpack.First, member, memberStride) != 0:
		return false
	case int64(p.Len()) >= s.db.ks.limits.SetEntries, !s.fitsPack(p, member):
		s.becomeTable(member)
	case s.Exists():
		s.splice(listpack.Gap(p.End()), member)
	default:
		s.createPack(packedSet, member)
	}
	return true
}

// Remove removes a member, and reports whether it was there.
func (s *Set) Remove(member []byte) bool { return s.remove(listpack.Text(member)) }

func (s *Set) remove(member Item) bool {
	switch s.form(packedSet) {
	case tableSet:
		var room listpack.Digits
		return s.removeRecord(member.Bytes(&room))
	case integerSet:
		i, found := s.findInt(member)
		if found {
			s.deleteInt(i)
		}
		return found
	}
	return s.removePacked(member.Stored(), memberStride)
}
