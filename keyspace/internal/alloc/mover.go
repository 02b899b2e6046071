package alloc

const (
	// moverBudget is the work of one slice. Looking at a block counts as one.
	moverBudget = 384
	// Moving a block counts as moveCost more, and one for every bytesPerCost.
	moveCost     = 3
	bytesPerCost = 256
)

// Mover passes blocks through Move for one slice of compaction, and says when
// the slice has done enough.
type Mover struct {
	heap         *Heap
	blocks, cost int
}

// Mover begins a slice.
func (h *Heap) Mover() Mover { return Mover{heap: h} }

// Move is Heap.Move. It also takes zero, for a place that holds no block.
func (m *Mover) Move(r Ref) Ref {
	if m.blocks++; r == 0 || !Draining(r) {
		return r
	}
	m.cost += moveCost + Size(r)/bytesPerCost
	return m.heap.Move(r)
}

// Spent reports whether the slice ought to end.
func (m *Mover) Spent() bool { return m.blocks+m.cost >= moverBudget }

// Blocks returns the number of blocks looked at.
func (m *Mover) Blocks() int { return m.blocks }
