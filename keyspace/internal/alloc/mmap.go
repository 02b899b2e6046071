package alloc

import "golang.org/x/sys/unix"

// mapAligned maps length bytes at a multiple of chunkSize, or returns zero.
func mapAligned(length int) Ref {
	padded := length + chunkSize
	start := mapAnywhere(padded)
	if start == 0 {
		return 0
	}
	if start+Ref(padded) > 1<<RefBits {
		unmap(start, padded)
		return 0
	}
	base := (start + chunkSize - 1) &^ (chunkSize - 1)
	unmap(start, int(base-start))
	unmap(base+Ref(length), padded-length-int(base-start))
	return base
}

func mapAnywhere(length int) Ref {
	p, err := unix.MmapPtr(-1, 0, nil, uintptr(length), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return 0
	}
	forbidHugePages(Ref(p), length)
	return Ref(p)
}

func unmap(r Ref, length int) {
	if length > 0 {
		_ = unix.MunmapPtr(r.pointer(), uintptr(length)) // A failure costs address space only.
	}
}
