package stream

import "gyre/keyspace/internal/alloc"

// account is a heap, and a count of the bytes that one owner has from it.
type account struct {
	heap  *alloc.Heap
	bytes *int
}

func (a account) alloc(n int) alloc.Ref {
	r := a.heap.Alloc(n)
	*a.bytes += alloc.Size(r)
	return r
}

// realloc also takes zero, for no block yet.
func (a account) realloc(r alloc.Ref, n int) alloc.Ref {
	if r == 0 {
		return a.alloc(n)
	}
	before := alloc.Size(r)
	r = a.heap.Realloc(r, n)
	*a.bytes += alloc.Size(r) - before
	return r
}

func (a account) free(r alloc.Ref) {
	*a.bytes -= alloc.Size(r)
	a.heap.Free(r)
}
