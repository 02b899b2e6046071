package ranktree

// maxHeight is more than nodes that are a third full can reach in any memory.
const maxHeight = 14

// path has a node and a slot for each height, from the leaf up.
type path struct {
	nodes [maxHeight]node
	slots [maxHeight]uint8
}

func (p *path) at(height int) (node, int) { return p.nodes[height], int(p.slots[height]) }

func (p *path) set(n node, slot int) { p.nodes[n.height()], p.slots[n.height()] = n, uint8(slot) }

// seekItem leads to an item that is in the tree.
func (p *path) seekItem(t *Tree, it Item) {
	for n := t.root; ; {
		i := n.upTo(it) - 1
		if p.set(n, i); n.isLeaf() {
			return
		}
		n = n.link(i).child
	}
}

// seekRank leads to the item of a rank below Len.
func (p *path) seekRank(t *Tree, rank int) {
	n := t.root
	for count := t.count; !n.isLeaf(); {
		i := 0
		if rank*2 < count {
			for ; rank >= n.link(i).count; i++ {
				rank -= n.link(i).count
			}
		} else {
			for i, rank = n.len(), rank-count; rank < 0; rank += n.link(i).count {
				i--
			}
		}
		p.set(n, i)
		n, count = n.link(i).child, n.link(i).count
	}
	p.set(n, rank)
}

// turn leads to the nearest item of the next leaf, or with a step of -1 of the
// previous one. That leaf must exist.
func (p *path) turn(step int) {
	n, i := p.at(1)
	for i+step < 0 || i+step == n.len() {
		n, i = p.at(n.height() + 1)
	}
	p.set(n, i+step)
	for i += step; !n.isLeaf(); p.set(n, i) {
		if n, i = n.link(i).child, 0; step < 0 {
			i = n.len() - 1
		}
	}
}
