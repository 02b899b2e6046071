//go:build !linux

package alloc

import "golang.org/x/sys/unix"

func forbidHugePages(Ref, int) {}

func populate(Ref, int) {}

// discard lets the system take a range's memory when it wants it.
func discard(r Ref, length int) {
	_ = unix.Madvise(r.Bytes(length), unix.MADV_FREE) // Advice: the range is usable either way.
}
