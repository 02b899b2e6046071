package eventloop

import (
	"math/bits"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

const (
	minBufferBits = 12
	maxBufferBits = 20
	minBuffer     = 1 << minBufferBits
	maxBuffer     = 1 << maxBufferBits
	poolClasses   = maxBufferBits - minBufferBits + 1
	poolLimit     = 16 << 20
	sweepInterval = time.Second
	// hugeBuffer is the capacity from which garbage is too much to leave to the collector.
	hugeBuffer = 16 << 20
)

// pool keeps free buffers by power-of-two capacity. The lists are stacks, so
// that the buffer handed out is the one most likely to be in cache.
type pool struct {
	free    [poolClasses]freeList
	size    int    // the capacity of all free buffers
	sweeper *Timer // armed whenever size > 0
}

type freeList struct {
	buffers [][]byte
	unused  int // how many at the bottom have not moved since the last sweep
}

// sizeClass returns the smallest class that holds n <= maxBuffer bytes.
func sizeClass(n int) int {
	return bits.Len(uint(max(n, minBuffer)-1)) - minBufferBits
}

// Buffer returns an empty slice with room for at least n bytes.
func (l *Loop) Buffer(n int) []byte {
	if n > maxBuffer {
		return make([]byte, 0, n)
	}
	class := sizeClass(n)
	list := &l.pool.free[class]
	top := len(list.buffers) - 1
	if top < 0 {
		return make([]byte, 0, minBuffer<<class)
	}
	b := list.buffers[top]
	list.buffers[top] = nil
	list.buffers = list.buffers[:top]
	list.unused = min(list.unused, top)
	l.pool.size -= cap(b)
	return b
}

// Recycle gives up b, to its full capacity, for a later Buffer call. Only
// capacities that are a power of two from 4 KiB to 1 MiB are kept, 16 MiB in
// all, and only until they have lain unused for a second or two.
func (l *Loop) Recycle(b []byte) {
	p, n := &l.pool, cap(b)
	if n >= hugeBuffer {
		vacate(b[:n])
	}
	if n < minBuffer || n > maxBuffer || n&(n-1) != 0 || p.size+n > poolLimit {
		return
	}
	list := &p.free[sizeClass(n)]
	list.buffers = append(list.buffers, b[:0])
	p.size += n
	if !p.sweeper.armed() {
		p.sweeper.Reset(sweepInterval)
	}
}

// vacate gives the system the whole pages of b, which stay mapped. It does
// nothing unless b starts on a page, as a large allocation usually does.
func vacate(b []byte) { _ = unix.Madvise(b[:len(b)-len(b)%os.Getpagesize()], unix.MADV_DONTNEED) }

// Memory returns the capacity of the buffers that all connections hold, and of
// those that are kept for Buffer.
func (l *Loop) Memory() (held, spare int) { return l.held, l.pool.size }

// sweep drops the buffers that nobody needed since the last sweep.
func (p *pool) sweep() {
	for class := range p.free {
		list := &p.free[class]
		p.size -= list.unused * (minBuffer << class)
		list.buffers = slices.Delete(list.buffers, 0, list.unused)
		list.unused = len(list.buffers)
	}
	if p.size > 0 {
		p.sweeper.Reset(sweepInterval)
	}
}
