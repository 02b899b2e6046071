package stream

import (
	"bytes"
	"errors"
	"fmt"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// Check verifies the stream's invariants.
func (s *Stream) Check() error {
	var size int
	if err := errors.Join(s.nodes.check(&size), s.groups.check(&size)); err != nil {
		return err
	}
	var nodes survey
	for c := range s.nodes.all(ID{}) {
		size += alloc.Size(c.value)
		if err := s.checkNode(c, &nodes); err != nil {
			return fmt.Errorf("node %v: %w", c.id, err)
		}
	}
	if nodes.live != s.Len || nodes.first != s.FirstID || s.LastID.Less(nodes.last) {
		return fmt.Errorf("the nodes hold %+v, but the stream has %+v", nodes, s.Info)
	}
	for g := range s.Groups(nil) {
		if err := g.check(); err != nil {
			return fmt.Errorf("group %q: %w", g.Name, err)
		}
	}
	return checkSize(size, s.bytes)
}

func checkSize(size, counted int) error {
	if size != counted {
		return fmt.Errorf("%d bytes are counted as %d", size, counted)
	}
	return nil
}

func (s *Stream) checkNode(c *cell[alloc.Ref], nodes *survey) error {
	if err := listpack.Check(packAt(c.value)); err != nil {
		return err
	}
	if err := nodes.add(c.id, packAt(c.value)); err != nil {
		return err
	}
	var n node
	n.open(c)
	if cap(n.pack)-len(n.pack) < maxItemOverhead-intItem(n.dead).Size() {
		return errors.New("no room for the counts to grow")
	}
	for at, end := n.start, s.firstOffset(&n); at != end; {
		e := n.entry(at)
		if at = n.after(&e); e.live() || at > end {
			return errors.New("more than dead entries are skipped")
		}
	}
	return nil
}

func (g Group) check() error {
	var size, owned int
	if err := errors.Join(g.pending.check(&size), g.consumers.check(&size)); err != nil {
		return err
	}
	for c := range g.Consumers() {
		if err := c.owned.check(&size); err != nil {
			return err
		}
		for o := range c.owned.all(ID{}) {
			if d := g.pending.find(o.id); d == nil || d.owner != c.number {
				return fmt.Errorf("%v is not pending with %q", o.id, c.Name)
			}
		}
		owned += c.owned.len
	}
	if owned != g.pending.len {
		return fmt.Errorf("consumers own %d of %d pending entries", owned, g.pending.len)
	}
	return checkSize(size, g.bytes)
}

// check also adds the bytes of the pages to size.
func (t *tree[V]) check(size *int) error {
	var (
		found tree[V]
		low   ID   // no ID from here on is below it
		taken bool // or equal to it
		walk  func(at alloc.Ref, height int32) bool
	)
	rises := func(id ID, isCell bool) bool {
		ok := low.Less(id) || low == id && !taken
		low, taken = id, isCell
		return ok
	}
	walk = func(at alloc.Ref, height int32) bool {
		found.pages++
		*size += alloc.Size(at)
		ok := t.height == 0 || branch(at).len() > 0 && branch(at).header().room == fanout
		if height == 0 {
			for _, c := range page[V](at).cells() {
				ok = ok && rises(c.id, true)
				found.len++
			}
			return ok
		}
		for i, c := range branch(at).cells() {
			ok = ok && (i == 0 || rises(c.id, false)) && walk(c.value, height-1)
		}
		return ok
	}
	if t.root != 0 && !walk(t.root, t.height) {
		return fmt.Errorf("a tree is out of shape near %v", low)
	}
	if found.len != t.len || found.pages != t.pages {
		return fmt.Errorf("a tree of %d cells in %d pages counts %d in %d", found.len, found.pages, t.len, t.pages)
	}
	return nil
}

// check also adds the bytes of the slots and the names to size.
func (d *directory[T]) check(size *int) error {
	if d.block != 0 {
		*size += alloc.Size(d.block)
	}
	var previous []byte
	var named, vacant uint32
	for n := range d.all() {
		s := d.at(n)
		if named > 0 && bytes.Compare(previous, s.name()) >= 0 {
			return fmt.Errorf("the name %q is out of order", s.name())
		}
		for _, child := range []number{s.left, s.right} {
			if child != 0 && d.at(child).priority > s.priority {
				return fmt.Errorf("the name %q is above one of higher priority", s.name())
			}
		}
		previous = s.name()
		named++
		*size += alloc.Size(s.text)
	}
	for n := d.vacant; n != 0; n = d.at(n).left {
		vacant++
	}
	if named != d.len || named+vacant != d.used {
		return fmt.Errorf("a directory of %d names and %d vacancies counts %d in %d slots", named, vacant, d.len, d.used)
	}
	return nil
}
