package table

import (
	"errors"
	"fmt"
)

// Check verifies the table's invariants.
func (t *Table) Check() error {
	var count, volatile int
	var deepest int32
	for position := uint64(0); position < positions; {
		s := t.segmentAt(position)
		if s == 0 {
			break
		}
		if t.segmentAt(position+s.span()-1) != s || position&(s.span()-1) != 0 {
			return fmt.Errorf("the directory does not match the segment at %#x", position)
		}
		if t.leaf(position) != s.header().bound {
			return fmt.Errorf("the time index does not match the segment at %#x", position)
		}
		n, err := t.checkSegment(s)
		if err != nil {
			return fmt.Errorf("segment at %#x: %w", position, err)
		}
		count, volatile = count+s.header().count, volatile+n
		if s.depth() > 0 && s.depth() == int(t.depth) {
			deepest++
		}
		position += s.span()
	}
	if count != t.count || volatile != t.volatile || deepest != t.deepest {
		return fmt.Errorf("found %d records, %d volatile, %d deepest segments in %+v", count, volatile, deepest, *t)
	}
	for i := 1; i < 1<<t.depth; i++ {
		if tree := t.tree(); tree[i] != min(tree[2*i], tree[2*i+1]) {
			return fmt.Errorf("node %d of the time index is not the least of its children", i)
		}
	}
	return nil
}

func (t *Table) checkSegment(s segment) (volatile int, err error) {
	count := 0
	for i := range s.buckets() {
		b := s.bucket(i)
		for m := b.full(); m != 0; m = m.rest() {
			r := b.record(m.first())
			switch {
			case t.Find(t.Hash(r.Key()), r.Key()) != r:
				return 0, fmt.Errorf("key %q cannot be found", r.Key())
			case r.HasDeadline() != (b.volatile>>m.first()&1 == 1):
				return 0, fmt.Errorf("key %q has the wrong volatile bit", r.Key())
			case r.HasDeadline() && boundOf(r) < max(b.bound(), s.header().bound):
				return 0, fmt.Errorf("key %q is due before its bound", r.Key())
			case r.HasDeadline():
				volatile++
			}
			count++
		}
	}
	if count != s.header().count {
		return 0, errors.New("wrong count")
	}
	return volatile, nil
}
