package ranktree

import (
	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

// releaseSlice is how many nodes one call of Release frees.
const releaseSlice = 256

// Tree is an ordered collection of items. The zero value is empty.
type Tree struct {
	root  node
	count int
	size  int
}

// Len returns the number of items.
func (t *Tree) Len() int { return t.count }

// Size returns the bytes that the nodes occupy.
func (t *Tree) Size() int { return t.size }

// Insert adds an item that is not in the tree. Its record may be, under another score.
func (t *Tree) Insert(h *alloc.Heap, it Item) {
	if t.root == 0 {
		t.root = t.newNode(h, 0)
	} else if t.root.room() == 0 {
		t.deepen(h)
	}
	var p path
	n := t.root
	for !n.isLeaf() {
		i := max(n.upTo(it)-1, 0)
		if n.link(i).child.room() == 0 {
			t.relieve(h, n, i)
			i = max(n.upTo(it)-1, 0)
		}
		p.set(n, i)
		n = n.link(i).child
	}
	at := n.upTo(it)
	n.open(at, 1)
	n.item(at).set(it)
	for n != t.root {
		parent, i := p.at(n.height() + 1)
		parent.link(i).count++
		if at == 0 {
			parent.link(i).first = *n.item(0)
		}
		n = parent
	}
	t.count++
}

// Remove takes out an item that is in the tree.
func (t *Tree) Remove(h *alloc.Heap, it Item) {
	var p path
	p.seekItem(t, it)
	t.cut(h, &p, 1)
}

// RemoveRange takes out the items with ranks in [from, to). It passes their
// records to removed, which may free them.
func (t *Tree) RemoveRange(h *alloc.Heap, from, to int, removed func(table.Record)) {
	var p path
	for from < to {
		p.seekRank(t, from)
		leaf, first := p.at(0)
		count := min(to-from, leaf.len()-first)
		leaf.warm(first, count, 1)
		for i := range count {
			removed(leaf.item(first + i).record())
		}
		t.cut(h, &p, count)
		to -= count
	}
}

// cut removes count items from the leaf at the end of a path. It reads no records.
func (t *Tree) cut(h *alloc.Heap, p *path, count int) {
	t.count -= count
	n, at := p.at(0)
	n.close(at, count)
	for n != t.root {
		parent, i := p.at(n.height() + 1)
		if n.isSparse() && parent.len() > 1 {
			t.refill(h, parent, i)
		} else {
			parent.link(i).first = *n.item(0)
			parent.link(i).count -= count
		}
		n = parent
	}
	t.flatten(h)
}

// Release frees some of the nodes and reports whether that was the last of them.
// Until it was, nothing else may be called. It reads no records.
func (t *Tree) Release(h *alloc.Heap) bool {
	if t.root != 0 && t.release(h, t.root, releaseSlice) < 0 {
		return false
	}
	*t = Tree{}
	return true
}

// release frees up to budget nodes in and below n. It returns the rest of the
// budget, or -1 if n itself is left.
func (t *Tree) release(h *alloc.Heap, n node, budget int) int {
	for ; !n.isLeaf() && n.len() > 0; n.header().used-- {
		if budget = t.release(h, n.link(n.len()-1).child, budget); budget < 0 {
			return budget
		}
	}
	if budget > 0 {
		t.free(h, n)
	}
	return budget - 1
}
