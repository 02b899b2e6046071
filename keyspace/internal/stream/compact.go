package stream

import "gyre/keyspace/internal/alloc"

// Place is how far compaction has come. The zero value is both the start and
// the end. It holds no addresses, so any Place is safe with any stream.
type Place struct {
	Group    uint64 // a number, or zero for the stream's nodes
	Consumer uint64 // a number, or zero for the group's pending entries
	From     ID     // within the tree that those select
}

// CompactFrom moves blocks out of draining pages until m is spent, and returns
// the place to go on from.
func (s *Stream) CompactFrom(m *alloc.Mover, at Place) Place {
	for {
		next, more := s.compactTree(m, at)
		if !more {
			return Place{}
		}
		if at = next; m.Spent() {
			return at
		}
	}
}

// compactTree does one tree, or part of it, with the blocks of its owner.
func (s *Stream) compactTree(m *alloc.Mover, at Place) (next Place, more bool) {
	if at.Group == 0 {
		s.groups.block = m.Move(s.groups.block)
		if at.From, more = s.nodes.compact(m, at.From, func(node *alloc.Ref) { *node = m.Move(*node) }); more {
			return at, true
		}
		return Place{Group: 1}, s.groups.used > 0
	}
	g := s.groups.moveName(m, at.Group)
	if g == nil {
		return Place{}, false
	}
	if at.Consumer == 0 {
		g.consumers.block = m.Move(g.consumers.block)
		at.From, more = g.pending.compact(m, at.From, nil)
	} else if c := g.consumers.moveName(m, at.Consumer); c != nil {
		at.From, more = c.owned.compact(m, at.From, nil)
	}
	switch {
	case more:
		return at, true
	case at.Consumer < uint64(g.consumers.used):
		return Place{Group: at.Group, Consumer: at.Consumer + 1}, true
	}
	return Place{Group: at.Group + 1}, at.Group < uint64(s.groups.used)
}

// moveName moves the name in slot n, from one, and returns the slot's value,
// which is zero if it is vacant. It returns nil if there is no such slot.
func (d *directory[T]) moveName(m *alloc.Mover, n uint64) *T {
	if n > uint64(d.used) {
		return nil
	}
	s := d.at(number(n))
	s.text = m.Move(s.text)
	return &s.value
}

// compact moves the pages from an ID on until m is spent, and passes their
// values to visit if that is not nil. If there is more, next is above from.
func (t *tree[V]) compact(m *alloc.Mover, from ID, visit func(*V)) (next ID, more bool) {
	if t.root == 0 {
		return ID{}, false
	}
	return compactPage(m, &t.root, t.height, from, visit)
}

func compactPage[V any](m *alloc.Mover, at *alloc.Ref, height int32, from ID, visit func(*V)) (next ID, more bool) {
	*at = m.Move(*at)
	if height == 0 {
		if visit == nil {
			return ID{}, false
		}
		cells := cellsFrom[V](*at, 0, from)
		for i := range cells {
			if i > 0 && m.Spent() {
				return cells[i].id, true
			}
			visit(&cells[i].value)
		}
		return ID{}, false
	}
	children := branch(*at).cells()
	children = children[childFor(children, from):]
	for i := range children {
		if i > 0 && m.Spent() {
			return children[i].id, true
		}
		if next, more = compactPage(m, &children[i].value, height-1, from, visit); more {
			return next, true
		}
	}
	return ID{}, false
}
