package eventloop

import (
	"crypto/tls"
	"errors"
	"io"
	"net"
	"os"
	"time"
)

const (
	// recordSize is the most plaintext that a TLS record holds.
	recordSize = 16 << 10
	// sealSize is the most plaintext that is encrypted ahead of the socket. With
	// the records' overhead it fits a buffer of 128 KiB.
	sealSize = 7 * recordSize
	// maxSealed is reached only if a peer provokes TLS' own messages, such as
	// key updates, without reading them.
	maxSealed = 256 << 10
)

// errNoInput is a temporary net.Error, after which crypto/tls can read again.
var errNoInput = os.ErrDeadlineExceeded

// SetTLS has the connections that the loop takes up from now on speak TLS as
// servers, or plainly if config is nil. The config must not change afterwards.
func (ln *Listener) SetTLS(config *tls.Config) { ln.tls = config }

// session is the TLS state of a connection.
//
// Output stays in the connection's queue until its ciphertext is written, so
// Pending and Hold count plaintext, and held bytes are never encrypted.
type session struct {
	conn      *tls.Conn
	wire      wire
	handshake *handshake // nil once it has succeeded

	sealed  []byte // ciphertext, of which sealed[written:] is unsent; nil if none is
	written int
	covers  int  // how much of the queue's front is in sealed
	cut     bool // ciphertext was dropped, so no record can follow
}

// wire is the socket as crypto/tls sees it. Once the connection is the loop's,
// it never touches the real one.
type wire struct {
	c      *Conn
	in     []byte
	helper *helper  // during the handshake
	direct net.Conn // the real socket of an Outbound, which has no c yet
}

func (w *wire) Read(b []byte) (int, error) {
	if w.direct != nil {
		return w.direct.Read(b)
	}
	if len(w.in) == 0 {
		if w.helper == nil {
			return 0, errNoInput
		}
		if w.in = w.helper.awaitInput(); w.in == nil {
			return 0, net.ErrClosed
		}
	}
	n := copy(b, w.in)
	w.in = w.in[n:]
	return n, nil
}

func (w *wire) Write(b []byte) (int, error) {
	switch {
	case w.direct != nil:
		return w.direct.Write(b)
	case w.helper != nil:
		w.helper.output = append(w.helper.output, b...)
	case len(w.c.tls.sealed) > maxSealed:
		w.c.Close()
		return 0, io.ErrShortWrite
	default:
		w.c.queueSealed(b)
	}
	return len(b), nil
}

func (w *wire) LocalAddr() net.Addr {
	if w.direct != nil {
		return w.direct.LocalAddr()
	}
	return net.TCPAddrFromAddrPort(w.c.local)
}

func (w *wire) RemoteAddr() net.Addr {
	if w.direct != nil {
		return w.direct.RemoteAddr()
	}
	return net.TCPAddrFromAddrPort(w.c.remote)
}

// Close is how crypto/tls interrupts a handshake whose context has ended.
func (w *wire) Close() error {
	if w.direct != nil {
		return w.direct.Close()
	}
	return nil
}

func (*wire) SetDeadline(time.Time) error      { return nil }
func (*wire) SetReadDeadline(time.Time) error  { return nil }
func (*wire) SetWriteDeadline(time.Time) error { return nil }

// arrived takes bytes from the socket, which may be ciphertext.
func (c *Conn) arrived(b []byte) {
	switch {
	case c.tls == nil:
		c.received(b)
	case len(b) == 0 || c.hungUp || !c.wantsInput():
	case c.tls.handshake != nil:
		c.loop.handshakes.feed(c, b)
	default:
		c.decrypt(b, c.received)
	}
}

// decrypt passes on every whole record, since no event would announce one left
// behind. A close_notify is a hang-up, and so is a bad record.
func (c *Conn) decrypt(b []byte, deliver func([]byte)) {
	s, plain := c.tls, c.loop.Buffer(recordSize)[:recordSize]
	s.wire.in = b
	var err error
	for err == nil && !c.closed {
		var n int
		n, err = s.conn.Read(plain)
		deliver(plain[:n])
	}
	s.wire.in = nil
	c.loop.Recycle(plain)
	if !errors.Is(err, errNoInput) {
		c.hangUp()
	} else if s.sealed != nil {
		c.markDirty()
	}
}

// sendSealed stands in for the system call of a write. It returns how much of
// the queue is now written, and whether the socket took all it was offered.
func (c *Conn) sendSealed() (n int, all bool, err error) {
	s, w := c.tls, &c.loop.writer
	if s.sealed == nil {
		if err := c.encrypt(); err != nil {
			return 0, false, err
		}
	}
	sent, err := w.sender.send(c.fd, append(w.batch[:0], s.sealed[s.written:]))
	w.batch[0] = nil
	if err != nil {
		return 0, false, err
	}
	if s.written += sent; s.written < len(s.sealed) {
		return 0, false, nil
	}
	n, s.covers, s.written = s.covers, 0, 0
	c.replaceSealed(nil)
	return n, true, nil
}

// encrypt seals the front of the queue.
func (c *Conn) encrypt() error {
	s := c.tls
	batch, size := c.out.gather(c.loop.writer.batch[:0], sealSize)
	defer clear(batch)
	c.replaceSealed(c.loop.Buffer(size))
	s.covers = size
	for _, b := range batch {
		if _, err := s.conn.Write(b); err != nil {
			return err
		}
	}
	return nil
}

func (c *Conn) queueSealed(b []byte) {
	s := c.tls
	if need := len(s.sealed) + len(b); need > cap(s.sealed) {
		c.replaceSealed(append(c.loop.Buffer(need), s.sealed...))
	}
	s.sealed = append(s.sealed, b...)
}

func (c *Conn) replaceSealed(buf []byte) {
	s := c.tls
	grown := cap(buf) - cap(s.sealed)
	c.out.capacity += grown
	c.loop.held += grown
	c.loop.Recycle(s.sealed)
	s.sealed = buf
}

func (c *Conn) dropSealed() {
	s := c.tls
	s.cut = s.cut || s.sealed != nil
	s.covers, s.written = 0, 0
	c.replaceSealed(nil)
}

// lingers reports whether a TLS connection that is otherwise finished has to
// stay: for a handshake that may yet yield the peer's last input, or for its
// own last records to be written.
func (c *Conn) lingers() bool {
	s := c.tls
	if h := s.handshake; h != nil && h.busy {
		c.loop.driver.ignore(c)
		return true
	}
	if c.hungUp {
		return false
	}
	c.sayGoodbye()
	if s.sealed != nil && !c.stalled {
		c.stalled = true
		c.loop.driver.awaitWritable(c)
	}
	return s.sealed != nil
}

// sayGoodbye sends close_notify, once, if the socket has room for it.
func (c *Conn) sayGoodbye() {
	if s := c.tls; s.handshake == nil && !s.cut {
		_ = s.conn.CloseWrite() // It fails only if the connection is being closed.
		if s.sealed != nil {
			c.write()
		}
	}
}

// endTLS lets go of a closed connection's session, and reports whether the
// Handler knows of the connection.
func (c *Conn) endTLS() (opened bool) {
	if opened = c.tls.handshake == nil; !opened {
		c.loop.handshakes.leave(c)
	}
	c.sayGoodbye()
	c.dropSealed()
	return opened
}
