package stream

import "gyre/keyspace/internal/alloc"

// Delete removes an entry and reports whether it was there.
func (s *Stream) Delete(h *alloc.Heap, id ID) bool {
	c := s.Range(id, id, false)
	if !c.Next() {
		return false
	}
	if n := &c.node; n.live == 1 {
		s.removeNode(s.account(h), n.base)
	} else {
		n.pack[c.entry.at] |= isDead
		n.setCounts(n.live-1, n.dead+1)
	}
	s.Len--
	if s.MaxDeleted.Less(id) {
		s.MaxDeleted = id
	}
	if id == s.FirstID {
		s.findFirstID()
	}
	return true
}

// Trim says which of a stream's oldest entries are to go.
type Trim struct {
	// Those below MinID if ByID, and otherwise all but the last MaxLen.
	ByID   bool
	MinID  ID
	MaxLen int64
	// WholeNodes spares those that share a node with an entry that stays.
	WholeNodes bool
	// Limit, unless it is zero, spares the node that would take the count past it.
	Limit int64
}

// Trim removes old entries and returns how many.
func (s *Stream) Trim(h *alloc.Heap, t Trim) int64 {
	before := s.Len
	for s.nodes.len > 0 && (t.ByID || s.Len > t.MaxLen) {
		var n node
		n.open(s.nodes.ceiling(ID{}))
		left := s.Len - int64(n.live)
		if t.Limit > 0 && before-left > t.Limit {
			break
		}
		if t.ByID && !n.lastID().Less(t.MinID) || !t.ByID && left < t.MaxLen {
			if !t.WholeNodes {
				s.trimWithin(&n, t)
			}
			break
		}
		s.removeNode(s.account(h), n.base)
		s.Len = left
	}
	if s.Len != before {
		s.findFirstID()
	}
	return before - s.Len
}

// trimWithin flags entries of the first node. The node stays even if none is left alive.
func (s *Stream) trimWithin(n *node, t Trim) {
	at, flagged := n.start+s.skip, 0
	for at < n.pack.End() {
		e := n.entry(at)
		if e.live() {
			if t.ByID && !e.id.Less(t.MinID) || !t.ByID && s.Len <= t.MaxLen {
				break
			}
			n.pack[at] |= isDead
			flagged++
			s.Len--
		}
		at = n.after(&e)
	}
	s.skip = at - n.start
	n.setCounts(n.live-flagged, n.dead+flagged)
}
