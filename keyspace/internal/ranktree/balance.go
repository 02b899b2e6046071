package ranktree

import "gyre/keyspace/internal/alloc"

// sharingRoom is how many free slots make a sibling worth sharing with. It
// leaves room in both nodes afterwards.
const sharingRoom = 3

func (t *Tree) newNode(h *alloc.Heap, height int) node {
	n := newNode(h, height)
	t.size += n.size()
	return n
}

func (t *Tree) free(h *alloc.Heap, n node) {
	t.size -= n.size()
	h.Free(alloc.Ref(n))
}

// deepen puts a new root above the old one.
func (t *Tree) deepen(h *alloc.Heap) {
	root := t.newNode(h, t.root.height()+1)
	root.open(0, 1)
	*root.link(0) = linkTo(t.root)
	t.root = root
}

// flatten drops roots that have a single child, or nothing.
func (t *Tree) flatten(h *alloc.Heap) {
	for !t.root.isLeaf() && t.root.len() == 1 {
		old := t.root
		t.root = old.link(0).child
		t.free(h, old)
	}
	if t.count == 0 {
		t.free(h, t.root)
		t.root = 0
	}
}

// relieve makes room in the full child i of a parent that has room.
func (t *Tree) relieve(h *alloc.Heap, parent node, i int) {
	switch {
	case i > 0 && parent.link(i-1).child.room() >= sharingRoom:
		i--
	case i+1 < parent.len() && parent.link(i+1).child.room() >= sharingRoom:
	default:
		sibling := t.newNode(h, parent.height()-1)
		parent.open(i+1, 1)
		parent.link(i + 1).child = sibling
	}
	parent.share(i)
}

// refill mends the sparse child i of a parent that has other children.
func (t *Tree) refill(h *alloc.Heap, parent node, i int) {
	i = min(i, parent.len()-2)
	left, right := parent.link(i).child, parent.link(i+1).child
	if right.len() > left.room() {
		parent.share(i)
		return
	}
	move(left, left.len(), right, 0, right.len())
	*parent.link(i) = linkTo(left)
	parent.close(i+1, 1)
	t.free(h, right)
}

// share evens out children i and i+1.
func (n node) share(i int) {
	left, right := n.link(i).child, n.link(i+1).child
	if excess := (left.len() - right.len()) / 2; excess > 0 {
		move(right, 0, left, left.len()-excess, excess)
	} else {
		move(left, left.len(), right, 0, -excess)
	}
	*n.link(i), *n.link(i + 1) = linkTo(left), linkTo(right)
}

// move takes count slots from j on out of one node, and inserts them at i in another.
func move(to node, i int, from node, j, count int) {
	to.open(i, count)
	copy(to.slots(i, i+count), from.slots(j, j+count))
	from.close(j, count)
}
