//go:build amd64 || arm64

package alloc

// Prefetch starts to load the cache lines at two addresses, and does not wait
// for them. It cannot fault, whatever the addresses.
func Prefetch(a, b Ref)
