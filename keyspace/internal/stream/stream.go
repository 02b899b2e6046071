package stream

import (
	"iter"

	"gyre/keyspace/internal/alloc"
)

// Info is what a stream knows about its entries, past and present.
type Info struct {
	Len        int64
	Added      int64 // entries ever
	FirstID    ID    // of the first live entry, or zero
	LastID     ID    // new entries must be above it
	MaxDeleted ID    // the greatest that Delete, and not Trim, has removed
}

// Stream is a stream. The zero value, in a block of its own, is empty.
type Stream struct {
	Info
	nodes  tree[alloc.Ref]
	groups directory[group]
	// skip is a number of bytes of dead entries at the start of the first node.
	// It saves a capped stream from walking over them at every trim.
	skip  int
	bytes int // in blocks below this one, except what groups count themselves
}

func (s *Stream) account(h *alloc.Heap) account { return account{h, &s.bytes} }

// Size returns the bytes that the stream occupies.
func (s *Stream) Size() int {
	size := alloc.Size(alloc.RefOf(s)) + s.bytes
	for i := range s.groups.slots() {
		size += s.groups.slots()[i].value.bytes
	}
	return size
}

// IndexSize returns the number of nodes, and of the pages that index them.
func (s *Stream) IndexSize() (nodes, pages int) { return s.nodes.len, int(s.nodes.pages) }

// Nodes yields the base ID and the bytes of each node with a base from an ID on.
func (s *Stream) Nodes(from ID) iter.Seq2[ID, []byte] {
	return func(yield func(ID, []byte) bool) {
		for c := range s.nodes.all(from) {
			if p := packAt(c.value); !yield(c.id, p[:len(p):len(p)]) {
				return
			}
		}
	}
}

// FirstNode returns the base of the first node, or false.
func (s *Stream) FirstNode() (ID, bool) {
	if first := s.nodes.ceiling(ID{}); first != nil {
		return first.id, true
	}
	return ID{}, false
}

// addNode adds a last node in a new block, for the caller to fill.
func (s *Stream) addNode(a account, base ID, size int) []byte {
	leaf := s.nodes.reserve(a, base)
	block := a.alloc(size)
	s.nodes.place(leaf, base, block)
	return block.Bytes(size)
}

func (s *Stream) removeNode(a account, base ID) {
	if first, _ := s.FirstNode(); first == base {
		s.skip = 0
	}
	block, _ := s.nodes.remove(a, base)
	a.free(block)
}

// firstOffset returns an offset in a node before which no entry is live.
func (s *Stream) firstOffset(n *node) int {
	if s.skip > 0 && s.nodes.ceiling(ID{}).id == n.base {
		return n.start + s.skip
	}
	return n.start
}

// findFirstID brings FirstID up to date.
func (s *Stream) findFirstID() {
	s.FirstID = ID{}
	if c := s.Range(ID{}, MaxID(), false); c.Next() {
		s.FirstID = c.ID()
	}
}

// Release frees a slice of the stream, and reports whether that was the last.
func (s *Stream) Release(h *alloc.Heap) bool {
	a := s.account(h)
	for work := releaseSlice; work > 0; work-- {
		switch {
		case s.nodes.root != 0:
			s.nodes.shed(a, a.free)
			work -= fanout
		case s.groups.len == 0:
			s.groups.free(a)
			h.Free(alloc.RefOf(s))
			return true
		case s.groups.at(s.groups.root).value.shed(h):
			s.groups.remove(a, s.groups.root)
		}
	}
	return false
}

// releaseSlice is about how many blocks are freed at once.
const releaseSlice = 256

// Clone returns the address of a copy.
func (s *Stream) Clone(h *alloc.Heap) alloc.Ref {
	twin, whole := alloc.New[Stream](h).Get(), false
	defer func() {
		for done := whole; !done; {
			done = twin.Release(h)
		}
	}()
	twin.Info, twin.skip = s.Info, s.skip
	for base, pack := range s.Nodes(ID{}) {
		copy(twin.addNode(twin.account(h), base, len(pack)+countRoom), pack)
	}
	for g := range s.Groups(h) {
		twin.AddGroup(h, g.Name, g.LastID, g.EntriesRead).copyConsumers(g)
	}
	whole = true
	return alloc.RefOf(twin)
}
