package ranktree

import (
	"errors"
	"fmt"
)

// Check verifies the tree's invariants.
func (t *Tree) Check() error {
	found := Tree{root: t.root}
	if t.root != 0 {
		if t.root.len() == 0 {
			return errors.New("the root is empty")
		}
		var last Item
		if err := found.tally(t.root, &last); err != nil {
			return err
		}
	}
	if found != *t {
		return fmt.Errorf("%d items in %d bytes are counted as %d in %d", found.count, found.size, t.count, t.size)
	}
	return nil
}

// tally checks a node, and adds it and what is below it to the totals.
func (t *Tree) tally(n node, last *Item) error {
	if n.room() < 0 || n != t.root && n.isSparse() {
		return fmt.Errorf("a node of height %d uses %d slots of %d", n.height(), n.len(), n.capacity())
	}
	t.size += n.size()
	for i := range n.len() {
		if n.isLeaf() {
			it := n.item(i).get()
			if t.count > 0 && !last.before(it) {
				return fmt.Errorf("the item of rank %d is out of order", t.count)
			}
			*last = it
			t.count++
			continue
		}
		l := n.link(i)
		if l.child.height() != n.height()-1 || *l != linkTo(l.child) {
			return fmt.Errorf("the link of height %d at rank %d does not describe its child", n.height(), t.count)
		}
		if err := t.tally(l.child, last); err != nil {
			return err
		}
	}
	return nil
}
