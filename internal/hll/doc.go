// Package hll estimates the number of distinct elements with a HyperLogLog. Its
// values are Redis' byte for byte: the same elements in the same order give the
// same string and the same count, so a value can move between servers.
//
// # Layout
//
// A sketch has 16,384 registers. The low 14 bits of an element's hash pick one,
// which keeps the highest rank it has seen: one more than the number of zeros
// that follow those bits.
//
//	| "HYLL" | form | 3 unused | cached count, 8 bytes | registers ...
//
// The count is little-endian, and its top bit marks it stale. The dense form
// packs each register in six bits, lowest first. The sparse form lists runs of
// equal registers, with every number stored less one:
//
//	00llllll            1 to 64 zeros
//	01llllll llllllll   1 to 16,384 zeros
//	1rrrrrll            1 to 4 registers of rank 1 to 32
//
// A sketch starts sparse, and turns dense for good when it outgrows a limit or
// meets a higher rank.
//
// # Trust
//
// A value is a string that any client may have written. [Open] checks its header
// and every loop checks its runs, so damage gives [ErrCorrupt] and never a panic.
//
// The package keeps no state. A [Sketch] is a view of its caller's bytes, and an
// [Editor] belongs to one goroutine.
package hll
