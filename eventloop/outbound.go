package eventloop

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"net/netip"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Outbound is a connection from [Dial]: a blocking [net.Conn] until [Loop.Adopt]
// takes it over, and a closed one afterwards. One goroutine may Write while
// another Reads.
type Outbound struct {
	socket *net.TCPConn
	stream net.Conn // socket, or TLS over it
	tls    *session // nil on a plain connection
}

// Dial connects to a TCP address and, unless config is nil, completes a TLS
// handshake. It blocks, so it is not for the loop's goroutine. ctx and the
// dialer's time limits cover both steps, and nothing later. A nil dialer is the
// zero one, and an empty config.ServerName stands for the address's host.
func Dial(ctx context.Context, dialer *net.Dialer, address string, config *tls.Config) (*Outbound, error) {
	if dialer == nil {
		dialer = new(net.Dialer)
	}
	if deadline := dialDeadline(dialer); !deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	conn, err := dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	o := &Outbound{socket: conn.(*net.TCPConn), stream: conn}
	if config == nil {
		return o, nil
	}
	if config.ServerName == "" {
		config = config.Clone()
		config.ServerName, _, _ = net.SplitHostPort(address) // The dialer has checked it.
	}
	o.tls = &session{wire: wire{direct: conn}}
	o.tls.conn = tls.Client(&o.tls.wire, config)
	o.stream = o.tls.conn
	if err := o.tls.conn.HandshakeContext(ctx); err != nil {
		_ = conn.Close()
		return nil, fmt.Errorf("TLS handshake with %v failed: %w", conn.RemoteAddr(), err)
	}
	return o, nil
}

// dialDeadline returns the earlier of d's two limits, or zero if it has neither.
func dialDeadline(d *net.Dialer) time.Time {
	if t := time.Now().Add(d.Timeout); d.Timeout != 0 && (d.Deadline.IsZero() || t.Before(d.Deadline)) {
		return t
	}
	return d.Deadline
}

// Read reads plaintext. One that times out loses nothing.
func (o *Outbound) Read(b []byte) (int, error) { return o.stream.Read(b) }

// Write writes plaintext. With TLS, none succeeds after one has timed out.
func (o *Outbound) Write(b []byte) (int, error) { return o.stream.Write(b) }

// Close interrupts Read and Write, from any goroutine. It never waits for the
// peer, and so sends no close_notify. It has no effect on an adopted connection.
func (o *Outbound) Close() error { return o.socket.Close() }

// SetDeadline sets both deadlines. Neither outlasts Adopt.
func (o *Outbound) SetDeadline(t time.Time) error { return o.socket.SetDeadline(t) }

// SetReadDeadline limits current and future Read calls.
func (o *Outbound) SetReadDeadline(t time.Time) error { return o.socket.SetReadDeadline(t) }

// SetWriteDeadline limits current and future Write calls.
func (o *Outbound) SetWriteDeadline(t time.Time) error { return o.socket.SetWriteDeadline(t) }

// LocalAddr returns this end's address, a *net.TCPAddr.
func (o *Outbound) LocalAddr() net.Addr { return o.socket.LocalAddr() }

// RemoteAddr returns the peer's address, a *net.TCPAddr.
func (o *Outbound) RemoteAddr() net.Addr { return o.socket.RemoteAddr() }

// Adopt makes o one of the loop's connections. No goroutine may be reading or
// writing o. Open is not called, and Closed is, as for any connection.
//
// unread is plaintext that the caller has read ahead. A copy of it, followed by
// whatever TLS has buffered, is offered to Data by the next turn, without
// waiting for new bytes. If Adopt fails, o is closed.
func (l *Loop) Adopt(o *Outbound, unread []byte) (*Conn, error) {
	// The loop keeps a duplicate, since Go's poller never gives a descriptor up.
	defer func() { _ = o.Close() }()
	c := &Conn{loop: l, local: tcpAddrPort(o.LocalAddr()), remote: tcpAddrPort(o.RemoteAddr())}
	if err := l.attach(c, o.socket); err != nil {
		return nil, fmt.Errorf("adopt the connection to %v: %w", c.remote, err)
	}
	c.keep(unread)
	if o.tls != nil {
		c.tls, o.tls, o.stream = o.tls, nil, o.socket
		c.tls.wire = wire{c: c}
		c.decrypt(nil, c.keep)
	}
	c.Resume()
	return c, nil
}

// attach gives c a descriptor of its own for socket, and has the driver watch it.
func (l *Loop) attach(c *Conn, socket *net.TCPConn) error {
	if l.closed {
		return net.ErrClosed
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return err
	}
	if closed := raw.Control(func(fd uintptr) { c.fd, err = unix.FcntlInt(fd, unix.F_DUPFD_CLOEXEC, 0) }); closed != nil {
		return closed
	}
	if err != nil {
		return os.NewSyscallError("fcntl", err)
	}
	if err := l.driver.adopt(c); err != nil {
		_ = unix.Close(c.fd)
		return err
	}
	l.conns = setSlot(l.conns, c.fd, c)
	return nil
}

// tcpAddrPort is the zero value unless addr is a TCP address.
func tcpAddrPort(addr net.Addr) netip.AddrPort {
	tcp, ok := addr.(*net.TCPAddr)
	if !ok {
		return netip.AddrPort{}
	}
	ip, _ := netip.AddrFromSlice(tcp.IP)
	return netip.AddrPortFrom(ip.Unmap(), uint16(tcp.Port))
}
