// Package stream holds a stream outside the Go heap: its entries, its consumer
// groups, and what they have pending.
//
// # Layout
//
//	Stream ── tree of nodes, by base ID ── node: a listpack of entries
//	   └───── directory of groups, by name
//	             ├── tree of pending entries, by ID: time, count, owner's number
//	             └── directory of consumers, by name
//	                    └── tree of the IDs that the consumer owns
//
// A node has the bytes that it has in an RDB file, and is closed where Redis
// would close it, so that approximate trimming removes the same entries:
//
//	node:  | live | dead | n | n field names | 0 | entry | entry | ...
//	entry: | flags | ms - base | seq - base | n values            | items |
//	   or: | flags | ms - base | seq - base | k | k fields, values | items |
//
// The first form is for an entry with the node's own field names. The last item
// counts those before it, for walking backwards. Deleting an entry only flags
// it as dead; memory is freed a node at a time.
//
// # Invariants
//
//   - Every base and every entry is above all live entries before it, and no live
//     entry is below its node's base. Dead entries have no other order, because
//     the last ID can be set back below them.
//   - A node's block has room for its counts to grow, so removal never allocates.
//   - A pending entry is in its group's tree and in that of exactly one consumer.
//   - Every block has one owner, and the stream is valid at every allocation.
//
// Groups, consumers, cursors and bytes refer to the stream's memory. A cursor is
// valid until the entries change, and a group or a consumer until one of its
// kind is added or removed.
package stream
