package table

import (
	"math/bits"

	"gyre/keyspace/internal/alloc"
)

// tree returns the time index of a table that has a directory. Node i is the
// least of nodes 2i and 2i+1, and the leaves follow the directory: a segment's
// bound stands at its first entry, and never at its others.
func (t *Table) tree() []int64 { return alloc.Slice[int64](t.index, 2<<t.depth) }

// leaf returns the bound of the segment that starts at a position.
func (t *Table) leaf(start uint64) int64 {
	if t.depth == 0 {
		return t.only.header().bound
	}
	return t.tree()[1<<t.depth+t.entry(start)]
}

func (t *Table) setLeaf(entry int, bound int64) {
	tree := t.tree()
	for i := 1<<t.depth + entry; i > 0 && tree[i] != bound; i /= 2 {
		tree[i] = bound
		if i > 1 {
			bound = min(bound, tree[i^1])
		}
	}
}

// publishBound copies the bound of the segment at a position into the tree.
func (t *Table) publishBound(position uint64) {
	if t.depth > 0 {
		s := t.segmentAt(position)
		t.setLeaf(t.entry(position&^(s.span()-1)), s.header().bound)
	}
}

func (t *Table) lowerBound(s segment, position uint64, bound int64) {
	if bound < s.header().bound {
		s.header().bound = bound
		t.publishBound(position)
	}
}

// NextDeadline returns a time no later than the earliest deadline, and false
// if no record has one.
func (t *Table) NextDeadline() (int64, bool) {
	switch {
	case t.volatile == 0:
		return 0, false
	case t.depth == 0:
		return t.only.header().bound, true
	}
	return t.tree()[1], true
}

// descend walks the tree from its root to a segment, taking the right child
// where right says so, and returns the segment's first position.
func (t *Table) descend(right func(left, right int64) bool) uint64 {
	if t.depth == 0 {
		return 0
	}
	tree, i := t.tree(), 1
	for range t.depth {
		if i *= 2; right(tree[i], tree[i+1]) {
			i++
		}
	}
	return uint64(i-1<<t.depth) << (positionBits - t.depth)
}

// Due appends the records with a deadline before now in the segment that has
// the earliest bound, and raises that bound past them. The caller must remove
// them all. It may find none, when deadlines were put off or their keys
// deleted; the table is up to date once NextDeadline is no longer before now.
func (t *Table) Due(records []Record, now int64) []Record {
	if t.volatile == 0 {
		return records
	}
	position := t.descend(func(left, right int64) bool { return right < left })
	s := t.segmentAt(position)
	least := int64(never)
	for i := range s.buckets() {
		b := s.bucket(i)
		if b.bound() < now {
			records = b.collectDue(records, now)
		}
		least = min(least, b.bound())
	}
	s.header().bound = least
	t.publishBound(position)
	return records
}

func (b *bucket) collectDue(records []Record, now int64) []Record {
	least := int64(never)
	for m := b.volatile; m != 0; m &= m - 1 {
		r := b.record(bits.TrailingZeros8(m))
		if bound := boundOf(r); bound < now {
			records = append(records, r)
		} else {
			least = min(least, bound)
		}
	}
	b.setBound(least)
	return records
}
