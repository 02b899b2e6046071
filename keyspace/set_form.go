package keyspace

import (
	"slices"

	"gyre/internal/listpack"
)

// formFor returns the form in which a set is to receive count members, given the first.
func (s *Set) formFor(first Item, count int) encoding {
	form := s.form(packedSet)
	if !s.Exists() && s.fitsIntset(count) {
		if _, isInt := first.Stored().Int(); isInt {
			return integerSet
		}
	}
	if form == integerSet && !s.fitsIntset(count) || form == packedSet && int64(count) > s.db.ks.limits.SetEntries {
		return tableSet
	}
	return form
}

func (s *Set) fitsIntset(count int) bool {
	return int64(count) <= min(s.db.ks.limits.SetIntegers, maxPack/8)
}

// fitsPack reports whether a member is short enough to join p.
func (s *Set) fitsPack(p listpack.Pack, member Item) bool {
	length := member.Len()
	return int64(length) <= s.db.ks.limits.SetValue && len(p)+length <= maxPack
}

// becomeTable makes a table of a small or missing set and any further members.
func (s *Set) becomeTable(further ...Item) {
	ks := s.db.ks
	s.resetToTable(tableSet, func(t *tableBody) {
		var room listpack.Digits
		for member := range s.All() {
			t.put(ks, member.Bytes(&room), nil)
		}
		for _, member := range further {
			t.put(ks, member.Bytes(&room), nil)
		}
	})
}

// becomePackOrTable makes a pack of the set and any further members, which are
// new and in stored form, or a table if they do not fit one.
func (s *Set) becomePackOrTable(further ...Item) {
	var room [256]byte
	p := listpack.Init(room[:])
	fits := int64(s.Len()+len(further)) <= s.db.ks.limits.SetEntries
	take := func(member Item) bool {
		if fits = fits && s.fitsPack(p, member); fits {
			p = p.Append(member.Stored())
		}
		return fits
	}
	s.each(take)
	slices.Values(further)(take)
	if fits {
		s.resetToPack(packedSet, p, s.Deadline())
	} else if s.form(packedSet) != tableSet {
		s.becomeTable(further...)
	}
}

// preferIntset makes an intset of a set that has only integers, and few enough.
func (s *Set) preferIntset() {
	if s.form(integerSet) == integerSet || !s.fitsIntset(s.Len()) {
		return
	}
	var ints []int64
	for member := range s.All() {
		n, isInt := member.Stored().Int()
		if !isInt {
			return
		}
		ints = append(ints, n)
	}
	slices.Sort(ints)
	s.resetToIntset(ints...)
}
