// Package table is the hash table behind databases and large collections.
//
// # Terms
//
//   - Record: one block with a key, a value and perhaps a deadline. The table
//     points at records; the caller allocates and frees them.
//   - Position: the top 48 bits of a key's hash. The table is ordered by position.
//   - Bucket: one cache line with eight slots, a tag byte for each, and a bound
//     on their deadlines.
//   - Segment: 63 buckets that hold every key whose position starts with some
//     prefix. The prefix's length is the segment's depth.
//   - Directory: 2^depth pointers to segments, indexed by a position's top bits.
//     A segment shallower than the directory fills several adjacent entries.
//
// # Layout
//
//	directory      segments
//	00 ──────────▶ | header, depth 1 | bucket | bucket | ... |
//	01 ──────────┘
//	10 ──────────▶ | header, depth 2 | bucket | bucket | ... |
//	11 ──────────▶ | header, depth 2 | bucket | bucket | ... |
//
// The bits after the prefix choose a key's home bucket. If that is full the
// key goes in the next one with room, and each bucket it passed counts it, so a
// search stops at the first bucket that nothing has passed and deletion needs
// no tombstones.
//
// A full segment splits in two and sparse twins merge, so no operation moves
// more than one segment's keys. A table of one segment has no directory, and
// that segment is only as large as it needs to be.
//
// # The time index
//
// Each bucket keeps a lower bound on its records' deadlines, and a tournament
// tree over the directory keeps the least bound of each segment. Setting a
// deadline lowers bounds; only Due raises them. Due keys are therefore found
// without sampling, and the index costs nothing per key.
//
// A Table holds no Go pointers and may live in a block. It belongs to the
// goroutine that owns its heap.
package table
