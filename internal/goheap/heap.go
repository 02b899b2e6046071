package goheap

import "runtime/metrics"

// heap is the runtime's memory, in bytes.
type heap struct {
	live     int64 // as of the last collection
	scanned  int64 // the part that a collection has to read
	retained int64 // objects, dead or alive, and free pages not yet given back
	fixed    int64 // all else: stacks, bookkeeping and holes
}

func readHeap() heap {
	samples := [...]metrics.Sample{
		{Name: "/gc/heap/live:bytes"},
		{Name: "/gc/scan/total:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/total:bytes"},
	}
	metrics.Read(samples[:])
	value := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	live, scanned, objects, free, released, total := value(0), value(1), value(2), value(3), value(4), value(5)
	return heap{live: live, scanned: scanned, retained: objects + free, fixed: total - released - objects - free}
}
