package alloc

import "unsafe"

// RefBits is the number of low bits that a Ref can use.
const RefBits = 48

// Ref is the address of a block. Zero is no block.
type Ref uintptr

func (r Ref) pointer() unsafe.Pointer { return unsafe.Add(nil, r) }

// Bytes returns the n bytes at r.
func (r Ref) Bytes(n int) []byte { return Slice[byte](r, n) }

// Slice views the memory at r as n values of T, which must hold no Go pointers.
func Slice[T any](r Ref, n int) []T { return unsafe.Slice((*T)(r.pointer()), n) }

// Ptr is a Ref to a T, which must hold no Go pointers.
type Ptr[T any] Ref

// Get returns the value that p points at. The compiler takes the result for a
// pointer that cannot be nil, so test p against zero instead.
func (p Ptr[T]) Get() *T { return (*T)(Ref(p).pointer()) }

// New allocates a zero T.
func New[T any](h *Heap) Ptr[T] {
	var zero T
	return Ptr[T](h.allocZero(int(unsafe.Sizeof(zero))))
}

// RefOf returns the address of a value that lives in a block.
func RefOf[T any](p *T) Ref { return Ref(unsafe.Pointer(p)) }
