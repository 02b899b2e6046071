package sortcmd

import (
	"iter"

	. "gyre/internal/command"
	"gyre/keyspace"
)

// source is the collection to sort.
type source struct {
	len int
	// between yields the elements from one place up to another, counting from
	// the last if backwards. A source that is placeless has no last, and ignores that.
	between   func(from, to int, backwards bool) iter.Seq[keyspace.Item]
	placeless bool
}

func openSource(c *Call) (source, error) {
	switch e := c.DB.Read(c.Args[1]); e.Type() {
	case keyspace.TypeNone, keyspace.TypeList:
		return listSource(&keyspace.List{Entry: e}), nil
	case keyspace.TypeSet:
		return setSource(&keyspace.Set{Entry: e}), nil
	case keyspace.TypeSortedSet:
		return sortedSetSource(&keyspace.SortedSet{Entry: e}), nil
	}
	return source{}, ErrWrongType
}

func listSource(l *keyspace.List) source {
	return source{len: l.Len(), between: func(from, to int, backwards bool) iter.Seq[keyspace.Item] {
		if backwards {
			return l.Walk(keyspace.ListTail, from, to-from)
		}
		return l.Walk(keyspace.ListHead, from, to-from)
	}}
}

func sortedSetSource(z *keyspace.SortedSet) source {
	return source{len: z.Len(), between: func(from, to int, backwards bool) iter.Seq[keyspace.Item] {
		if backwards {
			from, to = z.Len()-to, z.Len()-from
		}
		return z.Members(from, to, backwards)
	}}
}

func setSource(s *keyspace.Set) source {
	return source{len: s.Len(), placeless: true, between: func(from, to int, _ bool) iter.Seq[keyspace.Item] {
		return func(yield func(keyspace.Item) bool) {
			place := 0
			for member := range s.All() {
				if place++; place > to || place > from && !yield(member) {
					return
				}
			}
		}
	}}
}
