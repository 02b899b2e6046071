package keyspace

import (
	"cmp"
	"iter"
	"slices"
)

// Intersection yields the members that are in all of one set or more. It
// reorders sets, so that the smallest is first.
func Intersection(sets []Set) iter.Seq[Item] {
	slices.SortStableFunc(sets, func(a, b Set) int { return cmp.Compare(a.Len(), b.Len()) })
	return func(yield func(Item) bool) {
		for member := range sets[0].All() {
			if allAnswer(sets[1:], member, true) && !yield(member) {
				return
			}
		}
	}
}

// allAnswer reports whether asking each set for a member gives this answer.
func allAnswer(sets []Set, member Item, present bool) bool {
	for i := range sets {
		if sets[i].contains(member) != present {
			return false
		}
	}
	return true
}

// SetToIntersection fills a missing set, which is none of sets, with their [Intersection].
func (s *Set) SetToIntersection(sets []Set) {
	members, start := Intersection(sets), packedSet
	if sets[0].form(packedSet) == integerSet {
		start = integerSet
	}
	for member := range members {
		s.add(member, s.form(start))
	}
	s.preferIntset()
}

// SetToUnion fills a missing set, which is none of sets, with all their members.
func (s *Set) SetToUnion(sets []Set) {
	for i := range sets {
		for member := range sets[i].All() {
			s.add(member, s.form(integerSet))
		}
	}
}

// SetToDifference fills a missing set, which is none of sets, with the members
// of the first that are in no other. It reorders the others.
func (s *Set) SetToDifference(sets []Set) {
	first := &sets[0]
	others := slices.DeleteFunc(sets[1:], func(other Set) bool { return !other.Exists() })
	total := first.Len()
	for i := range others {
		if others[i].record == first.record {
			return
		}
		total += others[i].Len()
	}
	// Asking every other set about each member stops early, and so counts half.
	if first.Len()*(1+len(others))/2 > total {
		s.SetToUnion(sets[:1])
		s.subtract(others)
		return
	}
	slices.SortFunc(others, func(a, b Set) int { return cmp.Compare(b.Len(), a.Len()) })
	for member := range first.All() {
		if allAnswer(others, member, false) {
			s.add(member, s.form(integerSet))
		}
	}
}

func (s *Set) subtract(sets []Set) {
	for i := range sets {
		for member := range sets[i].All() {
			if s.remove(member); !s.Exists() {
				return
			}
		}
	}
}
