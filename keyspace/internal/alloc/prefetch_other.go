//go:build !amd64 && !arm64

package alloc

// Prefetch does nothing on this architecture.
func Prefetch(a, b Ref) {}
