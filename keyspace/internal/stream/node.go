package stream

import (
	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// An entry's flags. Being below 128, they are the first byte of the entry.
const (
	isDead      = 1
	sharesNames = 2
)

const (
	// maxItemOverhead bounds what a listpack adds to a text, and the size of an integer.
	maxItemOverhead = 10
	// countRoom is what a node's count of dead entries can grow by.
	countRoom = maxItemOverhead - 2
)

// node is an open node.
type node struct {
	pack       listpack.Pack
	base       ID
	live, dead int
	fields     int // the number of names
	names      int // offset of the first
	start      int // offset of the first entry
}

// entry is an open entry, up to its fields.
type entry struct {
	id     ID
	flags  byte
	fields int
	at     int // its own offset
	body   int // offset of the first field or value
}

// packAt returns the pack in a block, with the block's capacity.
func packAt(r alloc.Ref) listpack.Pack { return listpack.At(r.Bytes(alloc.Size(r))) }

func intAt(p listpack.Pack, at int) (n, next int) {
	if p[at] < 0x80 {
		return int(p[at]), at + 2
	}
	item, next := p.Read(at)
	wide, _ := item.Int()
	return int(wide), next
}

func intItem(n int) listpack.Item { return listpack.Int(int64(n)) }

func (n *node) open(c *cell[alloc.Ref]) {
	p, at := packAt(c.value), 0
	n.pack, n.base = p, c.id
	n.live, at = intAt(p, listpack.First)
	n.dead, at = intAt(p, at)
	n.fields, n.names = intAt(p, at)
	n.start = p.Skip(n.names, n.fields+1)
}

func (n *node) entry(at int) entry {
	millis, next := intAt(n.pack, at+2)
	seq, next := intAt(n.pack, next)
	e := entry{ID{n.base.Millis + uint64(millis), n.base.Seq + uint64(seq)}, n.pack[at], n.fields, at, next}
	if e.flags&sharesNames == 0 {
		e.fields, e.body = intAt(n.pack, next)
	}
	return e
}

func (e *entry) live() bool { return e.flags&isDead == 0 }

// after returns the offset after an entry.
func (n *node) after(e *entry) int {
	if e.flags&sharesNames != 0 {
		return n.pack.Skip(e.body, e.fields+1)
	}
	return n.pack.Skip(e.body, 2*e.fields+1)
}

// before returns the entry that ends at an offset.
func (n *node) before(at int) entry {
	at = n.pack.Prev(at)
	items, _ := intAt(n.pack, at)
	for range items {
		at = n.pack.Prev(at)
	}
	return n.entry(at)
}

// lastID returns the ID of the last entry, dead or not.
func (n *node) lastID() ID { return n.before(n.pack.End()).id }

// seek returns the offset that parts the live entries below id from the others.
// None is before the offset low. It walks from the end that seems nearer.
func (n *node) seek(id ID, low int) int {
	if !n.base.Less(id) {
		return low
	}
	end := n.pack.End()
	if !nearerToLast(n.base, id, n.lastID()) {
		for low < end {
			e := n.entry(low)
			if e.live() && !e.id.Less(id) {
				break
			}
			low = n.after(&e)
		}
		return low
	}
	for low < end {
		e := n.before(end)
		if e.id.Less(id) {
			break
		}
		end = e.at
	}
	return end
}

func nearerToLast(first, id, last ID) bool {
	switch {
	case id.Millis != last.Millis:
		return last.Millis < id.Millis || last.Millis-id.Millis < id.Millis-first.Millis
	case id.Millis != first.Millis:
		return true
	}
	return last.Seq < id.Seq || last.Seq-id.Seq < id.Seq-first.Seq
}

// setCounts rewrites the counts, which may move all that follows them. The
// block must have room.
func (n *node) setCounts(live, dead int) {
	if p := n.pack; n.live|n.dead|live|dead < 0x80 {
		p[listpack.First], p[listpack.First+2] = byte(live), byte(dead)
	} else {
		n.pack = p.Splice(alloc.RefOf(&p[0]).Bytes, p.Span(listpack.First, 2), intItem(live), intItem(dead))
		n.names += len(n.pack) - len(p)
		n.start += len(n.pack) - len(p)
	}
	n.live, n.dead = live, dead
}

// hasNames reports whether alternating fields and values have the node's names.
func (n *node) hasNames(pairs [][]byte) bool {
	if len(pairs) != 2*n.fields {
		return false
	}
	for i, at := 0, n.names; i < len(pairs); i += 2 {
		var name listpack.Item
		if name, at = n.pack.Read(at); !name.Equal(listpack.Of(pairs[i])) {
			return false
		}
	}
	return true
}

// initNode starts a node, with the names of its first entry, in a block with room.
func initNode(block []byte, pairs [][]byte) {
	p := listpack.Init(block).Append(intItem(0), intItem(0), intItem(len(pairs)/2))
	for i := 0; i < len(pairs); i += 2 {
		p = p.Append(listpack.Of(pairs[i]))
	}
	p.Append(intItem(0))
}

// append adds an entry. The pack must have the capacity.
func (n *node) append(id ID, pairs [][]byte) {
	p := n.pack
	millis, seq := intItem(int(id.Millis-n.base.Millis)), intItem(int(id.Seq-n.base.Seq))
	if n.hasNames(pairs) {
		p = p.Append(intItem(sharesNames), millis, seq)
		for i := 1; i < len(pairs); i += 2 {
			p = p.Append(listpack.Of(pairs[i]))
		}
		n.pack = p.Append(intItem(3 + n.fields))
	} else {
		p = p.Append(intItem(0), millis, seq, intItem(len(pairs)/2))
		for _, text := range pairs {
			p = p.Append(listpack.Of(text))
		}
		n.pack = p.Append(intItem(4 + len(pairs)))
	}
	n.setCounts(n.live+1, n.dead)
}
