package ranktree

import (
	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

// Compact moves nodes and records out of draining pages, from the item before
// rank end downwards, until m is spent. It returns the end for the next call,
// or zero after the first item. Going down, a pass ends however the tree grows.
//
// moved is told of each record that has moved. The old one is by then free.
func (t *Tree) Compact(m *alloc.Mover, end int, moved func(old, r table.Record)) int {
	if end = min(end, t.count); end <= 0 {
		return 0
	}
	t.root = node(m.Move(alloc.Ref(t.root)))
	return t.root.compact(m, t.count, end, moved)
}

// compact is Compact below a node of count items, with ranks that start at its
// first. It does at least one item.
func (n node) compact(m *alloc.Mover, count, end int, moved func(old, r table.Record)) int {
	if n.isLeaf() {
		return n.compactRecords(m, end, moved)
	}
	for i := n.len() - 1; i >= 0; i-- {
		l := n.link(i)
		if count -= l.count; count >= end {
			continue
		}
		l.child = node(m.Move(alloc.Ref(l.child)))
		end = count + l.child.compact(m, l.count, end-count, moved)
		l.first = *l.child.item(0)
		if m.Spent() {
			break
		}
	}
	return end
}

func (n node) compactRecords(m *alloc.Mover, end int, moved func(old, r table.Record)) int {
	for more := true; more; more = end > 0 && !m.Spent() {
		end--
		old := n.item(end).get()
		if r := table.Record(m.Move(alloc.Ref(old.Record))); r != old.Record {
			n.item(end).set(Item{old.Score, r})
			moved(old.Record, r)
		}
	}
	return end
}
