// Package ranktree is the ordered index of a large sorted set: a B+tree that
// counts, so that it finds an item by its rank as quickly as by its score.
//
// # Terms
//
//   - Item: a score and a table record, whose key is the member. Items are
//     ordered by score and then by member. The caller owns the records.
//   - Leaf: a node of items. They carry their scores, so a search reads a record
//     only to break a tie.
//   - Branch: a node of links. A link has a child, the child's first item, and
//     the number of items below the child.
//   - Path: the slots that lead from the root to an item. It stands in for
//     pointers to parents and siblings, so that a node has only one owner.
//
// # Layout
//
//	branch: | header | first, child, count | first, child, count | ... |
//	                            │
//	leaf:                       └─▶ | header | score, record | score, record | ... |
//
// # Invariants
//
//   - All leaves are equally deep.
//   - Every node but the root is at least a third full. A full node shares with
//     a sibling before it splits, which keeps most nodes far fuller than that.
//   - A link's first item is exact, and so never names a record that has left.
//
// Insertion makes room on its way down and changes counts last, so the tree is
// whole if the heap panics. Removal allocates nothing.
//
// A Tree holds no Go pointers and may live in a block. It belongs to the
// goroutine that owns its heap.
package ranktree
