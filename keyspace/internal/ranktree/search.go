package ranktree

import "iter"

// Rank returns the number of items before one that is in the tree.
func (t *Tree) Rank(it Item) int {
	var p path
	p.seekItem(t, it)
	rank := 0
	for height := range t.root.height() + 1 {
		n, i := p.at(height)
		rank += n.countBefore(i)
	}
	return rank
}

// Count returns the number of items that are early, which must all come before
// those that are not.
func (t *Tree) Count(early func(Item) bool) int {
	count := 0
	for n := t.root; n != 0; {
		i := n.bisect(0, early)
		if i == 0 || n.isLeaf() {
			return count + i
		}
		count += n.countBefore(i - 1)
		n = n.link(i - 1).child
	}
	return 0
}

// At returns the item of a rank below Len.
func (t *Tree) At(rank int) Item {
	var p path
	p.seekRank(t, rank)
	leaf, i := p.at(0)
	return leaf.item(i).get()
}

// Range yields the items with ranks in [from, to), from the last if reverse.
// The tree must not change meanwhile.
func (t *Tree) Range(from, to int, reverse bool) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		if from >= to {
			return
		}
		if reverse {
			t.walk(to-1, to-from, -1, yield)
		} else {
			t.walk(from, to-from, 1, yield)
		}
	}
}

func (t *Tree) walk(rank, count, step int, yield func(Item) bool) {
	var p path
	for p.seekRank(t, rank); ; p.turn(step) {
		leaf, first := p.at(0)
		run := min(count, leaf.len()-first)
		if step < 0 {
			run = min(count, first+1)
		}
		leaf.warm(first, run, step)
		for i := range run {
			if !yield(leaf.item(first + i*step).get()) {
				return
			}
		}
		if count -= run; count == 0 {
			return
		}
	}
}

// warm loads the records of some slots in one short loop, so that their cache
// misses overlap.
//
//go:noinline
func (n node) warm(first, count, step int) (sum uint8) { //nolint:unparam // The result keeps the loads alive.
	for i := range count {
		sum += n.item(first + i*step).record().Kind()
	}
	return sum
}
