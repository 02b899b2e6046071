package stream

import (
	"iter"

	"gyre/keyspace/internal/alloc"
)

// tree is a B+tree from IDs to values. The zero value is empty.
//
// Only a root that is a leaf may be empty, or have room for less than fanout
// cells. Pages have no links to their neighbours, which would be second owners.
type tree[V any] struct {
	root   alloc.Ref
	len    int
	height int32 // of branches above the leaves
	pages  int32
}

// from returns the first cells whose IDs are id or above, to the end of their leaf.
func (t *tree[V]) from(id ID) []cell[V] {
	if t.len == 0 {
		return nil
	}
	return cellsFrom[V](t.root, t.height, id)
}

func cellsFrom[V any](at alloc.Ref, height int32, id ID) []cell[V] {
	if height == 0 {
		cells := page[V](at).cells()
		i, _ := search(cells, id)
		return cells[i:]
	}
	children := branch(at).cells()
	for _, child := range children[childFor(children, id):] {
		if cells := cellsFrom[V](child.value, height-1, id); len(cells) > 0 {
			return cells
		}
	}
	return nil
}

// floor returns the last cell whose ID is id or below, or nil.
func (t *tree[V]) floor(id ID) *cell[V] {
	if t.len == 0 {
		return nil
	}
	return floorIn[V](t.root, t.height, id)
}

func floorIn[V any](at alloc.Ref, height int32, id ID) *cell[V] {
	if height == 0 {
		cells := page[V](at).cells()
		if i, found := search(cells, id); found {
			return &cells[i]
		} else if i > 0 {
			return &cells[i-1]
		}
		return nil
	}
	children := branch(at).cells()
	for i := childFor(children, id); i >= 0; i-- {
		if c := floorIn[V](children[i].value, height-1, id); c != nil {
			return c
		}
	}
	return nil
}

// ceiling returns the first cell whose ID is id or above, or nil.
func (t *tree[V]) ceiling(id ID) *cell[V] {
	if cells := t.from(id); len(cells) > 0 {
		return &cells[0]
	}
	return nil
}

// find returns the value under an ID, or nil.
func (t *tree[V]) find(id ID) *V {
	if c := t.ceiling(id); c != nil && c.id == id {
		return &c.value
	}
	return nil
}

// last returns the last cell, or nil.
func (t *tree[V]) last() *cell[V] {
	if t.len == 0 {
		return nil
	}
	at := t.root
	for range t.height {
		children := branch(at).cells()
		at = children[len(children)-1].value
	}
	cells := page[V](at).cells()
	return &cells[len(cells)-1]
}

// all yields the cells from an ID on. Only their values may change meanwhile.
func (t *tree[V]) all(from ID) iter.Seq[*cell[V]] {
	return func(yield func(*cell[V]) bool) {
		for more := true; more; {
			cells := t.from(from)
			for i := range cells {
				if !yield(&cells[i]) {
					return
				}
			}
			if len(cells) == 0 {
				return
			}
			from, more = cells[len(cells)-1].id.Next()
		}
	}
}

// insert adds an ID that the tree lacks.
func (t *tree[V]) insert(a account, id ID, value V) { t.place(t.reserve(a, id), id, value) }

// reserve is the half of insert that may run out of memory. It returns a leaf
// with room for id, and leaves the contents as they were.
func (t *tree[V]) reserve(a account, id ID) page[V] {
	t.growRoot(a)
	at := t.root
	for height := t.height; height > 0; height-- {
		parent := branch(at)
		i := childFor(parent.cells(), id)
		if branch(parent.cells()[i].value).len() == fanout {
			if height == 1 {
				split[V](a, parent, i, id)
			} else {
				split[alloc.Ref](a, parent, i, id)
			}
			t.pages++
			i = childFor(parent.cells(), id)
		}
		at = parent.cells()[i].value
	}
	return page[V](at)
}

func (t *tree[V]) place(leaf page[V], id ID, value V) {
	i, _ := search(leaf.cells(), id)
	leaf.insert(i, cell[V]{value, id})
	t.len++
}

// growRoot makes sure that the root has room for one more cell.
func (t *tree[V]) growRoot(a account) {
	switch root := page[V](t.root); {
	case root == 0:
		t.root, t.pages = alloc.Ref(newPage[V](a, 2)), 1
	case root.len() == fanout:
		above := newPage[alloc.Ref](a, fanout)
		above.insert(0, cell[alloc.Ref]{value: t.root})
		t.root = alloc.Ref(above)
		t.height++
		t.pages++
	case root.len() == int(root.header().room):
		t.root = a.realloc(t.root, pageSize[V](2*root.len()))
		page[V](t.root).header().room *= 2
	}
}

// remove takes an ID out, if it is there, and returns its value. It never allocates.
func (t *tree[V]) remove(a account, id ID) (value V, found bool) {
	if t.len == 0 {
		return value, false
	}
	value, found = t.removeBelow(a, t.root, t.height, id)
	for ; t.height > 0 && branch(t.root).len() == 1; t.height-- {
		child := branch(t.root).cells()[0].value
		a.free(t.root)
		t.root = child
		t.pages--
	}
	if t.len == 0 {
		a.free(t.root)
		*t = tree[V]{}
	}
	return value, found
}

func (t *tree[V]) removeBelow(a account, at alloc.Ref, height int32, id ID) (value V, found bool) {
	if height == 0 {
		leaf := page[V](at)
		i, found := search(leaf.cells(), id)
		if found {
			value = leaf.cells()[i].value
			leaf.remove(i)
			t.len--
		}
		return value, found
	}
	i := childFor(branch(at).cells(), id)
	value, found = t.removeBelow(a, branch(at).cells()[i].value, height-1, id)
	t.tighten(a, branch(at), height, i)
	return value, found
}

// tighten frees child i if it is empty, or merges it with a neighbour if the
// two would leave a page half empty.
func (t *tree[V]) tighten(a account, parent branch, height int32, i int) {
	children := parent.cells()
	size := func(i int) int { return branch(children[i].value).len() }
	switch {
	case size(i) == 0:
		a.free(children[i].value)
		parent.remove(i)
		t.pages--
		return
	case size(i) >= fanout/2:
		return
	case i+1 < len(children) && size(i)+size(i+1) <= fanout/2:
		i++
	case i == 0 || size(i-1)+size(i) > fanout/2:
		return
	}
	if height == 1 {
		merge[V](a, parent, i)
	} else {
		branch(children[i].value).cells()[0].id = children[i].id
		merge[alloc.Ref](a, parent, i)
	}
	t.pages--
}

// shed is a step of freeing the tree, after which it is good only for more
// steps. It frees the last leaf, having passed its values to drop if that is
// not nil. The tree is gone when it has no root.
func (t *tree[V]) shed(a account, drop func(V)) {
	if t.root != 0 && shedBelow(a, t.root, t.height, drop) {
		*t = tree[V]{}
	}
}

func shedBelow[V any](a account, at alloc.Ref, height int32, drop func(V)) (freed bool) {
	if height > 0 {
		parent := branch(at)
		if last := parent.len() - 1; shedBelow(a, parent.cells()[last].value, height-1, drop) {
			parent.remove(last)
		}
		if parent.len() > 0 {
			return false
		}
	} else if drop != nil {
		for _, c := range page[V](at).cells() {
			drop(c.value)
		}
	}
	a.free(at)
	return true
}
