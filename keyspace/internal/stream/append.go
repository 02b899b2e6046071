package stream

import "gyre/keyspace/internal/alloc"

const (
	// MaxEntry is the most bytes of fields and values in an entry. No node takes
	// an entry that would bring it to this size.
	MaxEntry = 1 << 30
	// maxHeadStart bounds the room that a node gets before it needs it.
	maxHeadStart = 8 << 10
)

// NodeLimits say when a node is closed. Zero is no limit.
type NodeLimits struct{ Bytes, Entries int64 }

func (l NodeLimits) admit(n *node, payload int) bool {
	size := int64(len(n.pack) + payload)
	return size < MaxEntry && (l.Bytes == 0 || size < l.Bytes) && (l.Entries == 0 || int64(n.live+n.dead) < l.Entries)
}

// Append adds an entry of alternating fields and values. Its ID is above LastID.
func (s *Stream) Append(h *alloc.Heap, limits NodeLimits, id ID, pairs [][]byte) {
	a, payload := s.account(h), 0
	for _, text := range pairs {
		payload += len(text)
	}
	// Enough for the entry, and for the head of a node that shares its names.
	room := payload + (len(pairs)+6)*maxItemOverhead + countRoom

	var n node
	switch tail := s.openTail(a, &n, id); {
	case tail == nil:
		initNode(s.addNode(a, id, room), pairs)
		n.open(s.nodes.last())
	case !limits.admit(&n, payload):
		// The next node will probably grow to the size of this one.
		tail.value = a.realloc(tail.value, len(n.pack)+countRoom)
		if len(n.pack)+room <= maxHeadStart {
			room += len(n.pack)
		}
		initNode(s.addNode(a, id, room), pairs)
		n.open(s.nodes.last())
	case len(n.pack)+room > cap(n.pack):
		tail.value = a.realloc(tail.value, len(n.pack)+len(n.pack)/2+room)
		n.open(tail)
	}
	n.append(id, pairs)

	if s.Len == 0 {
		s.FirstID = id
	}
	s.Len++
	s.Added++
	s.LastID = id
}

// openTail opens the last node, if there is one. Nodes that do not start below
// id, as after the last ID was set back, hold only dead entries and are dropped.
func (s *Stream) openTail(a account, n *node, id ID) *cell[alloc.Ref] {
	for tail := s.nodes.last(); tail != nil; tail = s.nodes.last() {
		if tail.id.Less(id) {
			n.open(tail)
			return tail
		}
		s.removeNode(a, tail.id)
	}
	return nil
}
