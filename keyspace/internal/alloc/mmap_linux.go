package alloc

import (
	"slices"

	"golang.org/x/sys/unix"
)

// forbidHugePages keeps the kernel from backing a range with huge pages, which
// stall the thread that faults them in and make untouched memory resident.
func forbidHugePages(r Ref, length int) {
	_ = unix.Madvise(r.Bytes(length), unix.MADV_NOHUGEPAGE) // Fails on kernels that have none.
}

// discard gives a range's memory back and keeps its addresses.
func discard(r Ref, length int) {
	// Beyond 33 pages the kernel flushes the whole TLB, which takes milliseconds
	// under a hypervisor with shadow page tables.
	const step = 128 << 10
	for piece := range slices.Chunk(r.Bytes(length), step) {
		_ = unix.Madvise(piece, unix.MADV_DONTNEED) // Fails only for locked memory, which must stay.
	}
}

// populate makes a range resident in one call, which costs less than a fault for each page.
func populate(r Ref, length int) {
	_ = unix.Madvise(r.Bytes(length), unix.MADV_POPULATE_WRITE) // Before Linux 5.14 the faults do it.
}
