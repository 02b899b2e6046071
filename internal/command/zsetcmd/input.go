package zsetcmd

import (
	"iter"

	"gyre/keyspace"
)

// source is what the operations need of a key.
type source interface {
	Len() int
	Score(member []byte) (float64, bool)
	all() iter.Seq2[keyspace.Item, float64]
}

// input is an operand of a union, an intersection or a difference.
type input struct {
	source
	size   int
	weight float64
}

// newInput takes a key that is missing, a set or a sorted set.
func newInput(e keyspace.Entry) input {
	var s source
	if e.Type() == keyspace.TypeSet {
		s = &plainSource{keyspace.Set{Entry: e}}
	} else {
		s = &sortedSource{keyspace.SortedSet{Entry: e}}
	}
	return input{source: s, size: s.Len(), weight: 1}
}

type sortedSource struct{ keyspace.SortedSet }

func (s *sortedSource) all() iter.Seq2[keyspace.Item, float64] { return s.Range(0, s.Len(), false) }

// plainSource reads a set as if every score were 1.
type plainSource struct{ keyspace.Set }

func (s *plainSource) Score(member []byte) (float64, bool) { return 1, s.Contains(member) }

func (s *plainSource) all() iter.Seq2[keyspace.Item, float64] {
	return func(yield func(keyspace.Item, float64) bool) {
		for member := range s.All() {
			if !yield(member, 1) {
				return
			}
		}
	}
}
