package keyspace

import (
	"math/rand/v2"

	"gyre/internal/listpack"
)

// Pop removes a member of a set that exists, each as likely as any other. visit
// sees it first, and must not use the keyspace.
func (s *Set) Pop(visit func(Item)) {
	switch s.encoding() {
	case tableSet:
		records := &s.table().records
		r := records.Random()
		visit(listpack.Text(r.Key()))
		s.dropRecord(records.Hash(r.Key()), r)
	case integerSet:
		i := rand.IntN(s.intset().len())
		visit(listpack.Int(s.intset().at(i)))
		s.deleteInt(i)
	default:
		p := s.pack()
		at := randomOffset(p, memberStride)
		visit(p.Get(at))
		s.splice(p.Span(at, memberStride))
	}
}

// PopSome is Pop for count members, which must be fewer than the set has.
func (s *Set) PopSome(count int, visit func(Item)) {
	switch s.encoding() {
	case tableSet:
		for range count {
			s.Pop(visit)
		}
	case integerSet:
		s.popInts(count, visit)
	default:
		s.popPacked(count, visit)
	}
	// As in Redis, a set that loses five sixths has its form chosen anew.
	switch left := s.Len(); {
	case left*5 > count:
	case s.encoding() != integerSet:
		s.becomePackOrTable()
	case !s.fitsIntset(left):
		s.becomeTable()
	}
}

// popInts closes the gaps as it goes, so that each integer moves once.
func (s *Set) popInts(count int, visit func(Item)) {
	ints := s.intset()
	kept, from := 0, 0
	for i := range sampleRanks(ints.len(), count) {
		visit(listpack.Int(ints.at(i)))
		ints.move(kept, from, i)
		kept, from = kept+i-from, i+1
	}
	ints.move(kept, from, ints.len())
	s.truncateInts(ints.len() - count)
}

// popPacked closes the gaps as it goes, which gathers them into one to cut out.
func (s *Set) popPacked(count int, visit func(Item)) {
	p := s.pack()
	gap := listpack.Gap(listpack.First)
	passed := 0 // entries before gap.To
	for rank := range sampleRanks(p.Len(), count) {
		at := p.Skip(gap.To, rank-passed)
		member, next := p.Read(at)
		visit(member)
		gap.From += copy(p[gap.From:], p[gap.To:at])
		gap.To, gap.Count, passed = next, gap.Count+1, rank+1
	}
	s.splice(gap)
}
