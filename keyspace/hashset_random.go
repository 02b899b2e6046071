package keyspace

import (
	"math/rand/v2"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/table"
)

// Random returns a field of a hash that exists, each as likely as any other.
func (h *Hash) Random() (field, value Item) {
	if h.encoding() == tableHash {
		return recordPair(h.table().records.Random())
	}
	p := h.pack()
	return packedPair(p, randomOffset(p, fieldStride))
}

// Picker returns a function like Random that takes constant time. It is valid
// until the hash changes.
func (h *Hash) Picker() func() (field, value Item) {
	if h.encoding() == tableHash {
		t := h.table()
		return func() (field, value Item) { return recordPair(t.records.Random()) }
	}
	p := h.pack()
	pick := offsetPicker(p, fieldStride)
	return func() (field, value Item) { return packedPair(p, pick()) }
}

// Sample visits count different fields, or all if there are no more. Every
// choice is as likely as any other. visit must not use the keyspace.
func (h *Hash) Sample(count int, visit func(field, value Item)) {
	if h.form(packedHash) == tableHash {
		h.table().sample(h.db.ks, count, func(r table.Record) { visit(recordPair(r)) })
		return
	}
	p := h.packOrEmpty()
	sampleOffsets(p, fieldStride, count, func(at int) { visit(packedPair(p, at)) })
}

// Random returns a member of a set that exists, each as likely as any other.
func (s *Set) Random() Item {
	switch s.encoding() {
	case tableSet:
		return listpack.Text(s.table().records.Random().Key())
	case integerSet:
		ints := s.intset()
		return listpack.Int(ints.at(rand.IntN(ints.len())))
	}
	p := s.pack()
	return p.Get(randomOffset(p, memberStride))
}

// Picker returns a function like Random that takes constant time. It is valid
// until the set changes.
func (s *Set) Picker() func() Item {
	if s.encoding() != packedSet {
		view := *s
		return view.Random
	}
	p := s.pack()
	pick := offsetPicker(p, memberStride)
	return func() Item { return p.Get(pick()) }
}

// Sample visits count different members, or all if there are no more. Every
// choice is as likely as any other. visit must not use the keyspace.
func (s *Set) Sample(count int, visit func(Item)) {
	switch s.form(packedSet) {
	case tableSet:
		s.table().sample(s.db.ks, count, func(r table.Record) { visit(listpack.Text(r.Key())) })
	case integerSet:
		ints := s.intset()
		for i := range sampleRanks(ints.len(), count) {
			visit(listpack.Int(ints.at(i)))
		}
	default:
		p := s.packOrEmpty()
		sampleOffsets(p, memberStride, count, func(at int) { visit(p.Get(at)) })
	}
}

func randomOffset(p listpack.Pack, stride int) int { return p.Seek(rand.IntN(p.Len()/stride) * stride) }

func offsetPicker(p listpack.Pack, stride int) func() int {
	offsets := make([]int32, 0, p.Len()/stride)
	for at := listpack.First; at < p.End(); at = p.Skip(at, stride) {
		offsets = append(offsets, int32(at))
	}
	return func() int { return int(offsets[rand.IntN(len(offsets))]) }
}

// sampleOffsets visits count different elements of a pack, front to back.
func sampleOffsets(p listpack.Pack, stride, count int, visit func(at int)) {
	at, reached := listpack.First, 0
	for rank := range sampleRanks(p.Len()/stride, count) {
		at, reached = p.Skip(at, (rank-reached)*stride), rank
		visit(at)
	}
}
