// Package alloc hands out memory that the Go collector never sees.
//
// # Layout
//
// The heap maps chunks from the system. A chunk starts on a multiple of
// chunkSize and is cut into pages of one size, a power of two. A page holds
// blocks of one size class, or a single block when that is too large for a
// class.
//
//	chunk:  | header: page descriptors | page | page | page | ...
//	page:   | block | block | (free) | block | never touched ...
//
// Masking a block's address finds its chunk and from there its page, so blocks
// carry no header of their own. Pages are carved from the front and the system
// backs only what has been touched, so the heap knows its resident size exactly.
//
// # Invariants
//
//   - A page is on exactly one list: its class's list of pages with room or
//     of pages being drained, its tier's idle list (empty but still resident),
//     its tier's clean list, or, when it is full, none.
//   - A block has one owner, who frees it once.
//   - Blocks hold no Go pointers. They point at each other with Ref and Ptr.
//
// A Heap belongs to one goroutine. Bytes and pointers into a block are valid
// until the block is freed, reallocated or moved.
package alloc
