package eventloop

import (
	"net/netip"
	"time"

	"golang.org/x/sys/unix"
)

const (
	keepAliveProbes = 3
	// maxKeepAlive is the longest idle time Linux accepts, in seconds.
	maxKeepAlive = 32767
)

// Conn is an accepted or adopted connection. Its methods stay safe to call
// after it closes.
type Conn struct {
	// Context is for the Handler's own use.
	Context any

	loop *Loop
	fd   int
	in   input
	out  output
	tls  *session // nil on a plain connection

	offerIn  uint64 // the turn in which Data is owed a call, or 0
	dirty    bool   // listed in loop.dirty
	stalled  bool   // the socket is full and the driver is watching it
	hungUp   bool   // nothing more will be read
	draining bool   // CloseAfterWrite was called
	closed   bool

	flushedIn uint64 // the last turn whose write phase visited it

	awaitsWrite bool // ResumeAfterWrite was called
	keptOpen    bool // by KeepOpen
	released    bool // by the evio driver, under its lock

	listener      *Listener // nil if adopted
	local, remote netip.AddrPort
}

// newConn wraps an accepted, non-blocking socket. It may run off the loop.
func newConn(ln *Listener, fd int, remote netip.AddrPort) *Conn {
	c := &Conn{loop: ln.loop, fd: fd, listener: ln, remote: remote}
	if ln.isTCP() {
		c.setOption(unix.IPPROTO_TCP, unix.TCP_NODELAY, 1)
		if sa, err := unix.Getsockname(fd); err == nil {
			c.local = addrPort(sa)
		}
	}
	return c
}

// Close ends the connection and drops its unsent output. No Data call follows;
// Closed is called later in this turn, or in the next.
func (c *Conn) Close() {
	if c.closed {
		return
	}
	c.closed = true
	c.dropOutput()
	c.loop.ended = append(c.loop.ended, c)
}

// CloseAfterWrite closes the connection once its queued output is written. No
// Data call follows: input is read and discarded, so that a peer that is still
// writing can get to its reads. The close does not linger: input that arrives
// after it resets a TCP connection, losing what the kernel has not yet sent.
func (c *Conn) CloseAfterWrite() {
	c.draining = true
	c.markDirty()
}

// KeepOpen says whether the connection is to outlast its peer's hang-up, for the
// sake of input that the handler will Resume later. It does not delay Close or
// CloseAfterWrite.
func (c *Conn) KeepOpen(keep bool) {
	if c.keptOpen = keep; c.hungUp {
		c.markDirty()
	}
}

// Gone reports whether the connection has ended or its peer has stopped
// sending, even if the loop has yet to find that out. It asks the system.
func (c *Conn) Gone() bool { return c.closed || c.hungUp || peerHasHungUp(c.fd) }

// Memory returns the capacity of the buffers the connection holds.
func (c *Conn) Memory() int { return cap(c.in.buf) + c.out.capacity }

// RemoteAddr returns the peer's address, or the zero value on a Unix socket.
func (c *Conn) RemoteAddr() netip.AddrPort { return c.remote }

// LocalAddr returns this end's address, or the zero value on a Unix socket.
func (c *Conn) LocalAddr() netip.AddrPort { return c.local }

// Listener returns the listener that accepted the connection, or nil if it was
// adopted.
func (c *Conn) Listener() *Listener { return c.listener }

// FD returns the connection's descriptor, or -1 once Closed has returned.
func (c *Conn) FD() int { return c.fd }

// SetKeepAlive has TCP probe a peer that was silent for d, and give it up after
// about as long again. Zero turns probing off. It does nothing on a Unix socket.
func (c *Conn) SetKeepAlive(d time.Duration) {
	if c.closed || !c.isTCP() {
		return
	}
	if d <= 0 {
		c.setOption(unix.SOL_SOCKET, unix.SO_KEEPALIVE, 0)
		return
	}
	idle := int(min(max(d/time.Second, 1), maxKeepAlive))
	c.setOption(unix.IPPROTO_TCP, tcpKeepIdle, idle)
	c.setOption(unix.IPPROTO_TCP, unix.TCP_KEEPINTVL, max(idle/keepAliveProbes, 1))
	c.setOption(unix.IPPROTO_TCP, unix.TCP_KEEPCNT, keepAliveProbes)
	c.setOption(unix.SOL_SOCKET, unix.SO_KEEPALIVE, 1)
}

// SetNoDelay has TCP send small writes at once, as it does to begin with, or
// lets it gather them. It does nothing on a Unix socket.
func (c *Conn) SetNoDelay(on bool) {
	if c.closed || !c.isTCP() {
		return
	}
	value := 0
	if on {
		value = 1
	}
	c.setOption(unix.IPPROTO_TCP, unix.TCP_NODELAY, value)
}

func (c *Conn) isTCP() bool { return c.listener == nil || c.listener.isTCP() }

// setOption ignores failure: with valid arguments it means that the peer is
// already gone, which the next read reports.
func (c *Conn) setOption(level, name, value int) {
	_ = unix.SetsockoptInt(c.fd, level, name, value)
}

// hangUp records that the peer is gone. The write phase does the closing.
func (c *Conn) hangUp() {
	c.hungUp = true
	c.markDirty()
}

func addrPort(sa unix.Sockaddr) netip.AddrPort {
	switch sa := sa.(type) {
	case *unix.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(sa.Addr), uint16(sa.Port))
	case *unix.SockaddrInet6:
		return netip.AddrPortFrom(netip.AddrFrom16(sa.Addr).Unmap(), uint16(sa.Port))
	default:
		return netip.AddrPort{}
	}
}
