package stream

import (
	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// Cursor walks over the live entries in a range of IDs. It starts before the first.
type Cursor struct {
	stream    *Stream // nil at the end
	low, high ID
	backwards bool

	node  node
	at    int // where the next entry starts or, backwards, ends
	entry entry

	name, value int // offsets for Field
}

// Range returns a cursor over the entries from low to high, both included.
func (s *Stream) Range(low, high ID, backwards bool) Cursor {
	c := Cursor{low: low, high: high, backwards: backwards}
	if s.Len == 0 || high.Less(low) || s.LastID.Less(low) {
		return c
	}
	c.stream = s
	if backwards {
		if past, ok := high.Next(); c.enter(s.nodes.floor(high)) && ok {
			c.at = c.node.seek(past, c.node.start)
		}
		return c
	}
	first := s.nodes.floor(low)
	if first == nil {
		first = s.nodes.ceiling(low)
	}
	c.enter(first)
	c.at = c.node.seek(low, s.firstOffset(&c.node))
	return c
}

// enter moves to the near end of a node, or ends the walk if that is nil.
func (c *Cursor) enter(next *cell[alloc.Ref]) bool {
	if next == nil {
		c.stream = nil
		return false
	}
	c.node.open(next)
	if c.at = c.node.start; c.backwards {
		c.at = c.node.pack.End()
	}
	return true
}

// Next moves to the next entry and reports whether there is one.
func (c *Cursor) Next() bool {
	for c.stream != nil {
		if !c.step() {
			c.enter(c.neighbour())
			continue
		}
		if !c.entry.live() {
			continue
		}
		if c.entry.id.Less(c.low) || c.high.Less(c.entry.id) {
			c.stream = nil
			break
		}
		c.name, c.value = c.node.names, c.entry.body
		return true
	}
	return false
}

// step moves within the node, if it can.
func (c *Cursor) step() bool {
	switch n := &c.node; {
	case c.backwards && c.at > n.start:
		c.entry = n.before(c.at)
		c.at = c.entry.at
	case !c.backwards && c.at < n.pack.End():
		c.entry = n.entry(c.at)
		c.at = n.after(&c.entry)
	default:
		return false
	}
	return true
}

func (c *Cursor) neighbour() *cell[alloc.Ref] {
	if id, ok := c.node.base.Prev(); ok && c.backwards {
		return c.stream.nodes.floor(id)
	}
	if id, ok := c.node.base.Next(); ok && !c.backwards {
		return c.stream.nodes.ceiling(id)
	}
	return nil
}

// ID returns the entry's ID.
func (c *Cursor) ID() ID { return c.entry.id }

// Fields returns the number of the entry's fields.
func (c *Cursor) Fields() int { return c.entry.fields }

// Field returns the entry's fields, one with each call.
func (c *Cursor) Field() (name, value listpack.Item) {
	if c.entry.flags&sharesNames != 0 {
		name, c.name = c.node.pack.Read(c.name)
	} else {
		name, c.value = c.node.pack.Read(c.value)
	}
	value, c.value = c.node.pack.Read(c.value)
	return name, value
}
