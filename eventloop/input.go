package eventloop

import (
	"errors"

	"golang.org/x/sys/unix"
)

const (
	// readSize bounds one read, and with it one connection's share of a turn.
	readSize = 64 << 10
	// A request that the shared buffer holds whole is used where it lies, and any other is
	// copied. So one of at least largeRequest bytes gets a second read, up to scratchSize.
	largeRequest = 32 << 10
	scratchSize  = 256 << 10
	// An input buffer is traded for a smaller one when it is this many times
	// larger than its contents.
	shrinkRatio = 8
	// discardReads is enough to empty a socket's buffers, and still an end if
	// the peer keeps writing.
	discardReads = 64
)

// input holds received bytes that the handler has not consumed: buf[start:].
// When there are none, buf is nil.
type input struct {
	buf   []byte
	start int
	lent  int // bytes in the loop's shared buffer, during the Data call for them
}

func (in *input) bytes() []byte { return in.buf[in.start:] }

// Buffered returns the number of bytes received and not yet consumed. During
// Data that includes all the bytes being offered.
func (c *Conn) Buffered() int { return len(c.in.bytes()) + c.in.lent }

// Resume asks for Data to be called again by the next turn, without waiting for
// new bytes. The call is skipped if no input is left by then.
func (c *Conn) Resume() {
	if c.offerIn == 0 && c.wantsInput() {
		c.offerIn = c.loop.turn + 1
		c.loop.resumed = append(c.loop.resumed, c)
	}
}

// ResumeAfterWrite is Resume once no output is queued. If the peer hangs up
// first, the output is dropped, so that its input is still offered.
func (c *Conn) ResumeAfterWrite() {
	if c.awaitsWrite = c.out.pending > 0; !c.awaitsWrite {
		c.Resume()
	}
}

func (c *Conn) wantsInput() bool { return !c.closed && !c.draining }

// owedData reports whether a Data call is coming for input already received.
func (c *Conn) owedData() bool {
	return c.offerIn != 0 && c.in.buf != nil && c.wantsInput()
}

// readable reads once and offers the result. A connection that has a backlog to
// work through is not read, which pushes back on its peer.
func (c *Conn) readable() {
	if c.closed || c.hungUp || c.owedData() || c == c.loop.interrupted {
		return
	}
	if c.tls != nil {
		c.arrived(c.read(c.loop.scratch))
		return
	}
	if buf := c.in.buf; cap(buf)-len(buf) >= readSize && c.wantsInput() {
		if b := c.read(buf[len(buf):]); len(b) > 0 {
			c.in.buf = buf[:len(buf)+len(b)]
			c.offerBuffered()
		}
		return
	}
	b := c.read(c.loop.scratch)
	if len(b) == 0 || !c.wantsInput() {
		return
	}
	if c.in.buf != nil {
		c.keep(b)
		c.offerBuffered()
		return
	}
	rest := c.offerLent(b)
	if len(rest) == len(b) && len(b) >= largeRequest && c.wantsInput() && c.offerIn == 0 {
		if more := c.topUp(b); len(more) > len(b) {
			rest = c.offerLent(more)
		}
	}
	if len(rest) > 0 && c.wantsInput() {
		c.keep(rest)
	}
}

// received takes bytes that a driver has read. However often that happens in a
// turn, Data is called once.
func (c *Conn) received(b []byte) {
	if len(b) == 0 || !c.wantsInput() {
		return
	}
	if l := c.loop; c == l.interrupted {
		l.late = append(l.late, b...)
		return
	}
	c.keep(b)
	if l := c.loop; c.offerIn != l.turn {
		c.offerIn = l.turn
		l.due = append(l.due, c)
	}
}

// read returns what one read put into b, which has room for readSize bytes, and notes a hang-up.
func (c *Conn) read(b []byte) []byte {
	c.loop.traffic.Reads++
	n, err := recv(c.fd, b[:readSize])
	if n > 0 {
		return b[:n]
	}
	if !tryAgain(err) {
		c.hangUp()
	}
	return nil
}

// topUp reads more behind b, which starts the shared buffer. The first read has opened the peer's
// window, so more may have come. A hang-up is left for the next turn.
func (c *Conn) topUp(b []byte) []byte {
	c.loop.traffic.Reads++
	n, _ := recv(c.fd, b[len(b):cap(b)])
	return b[:len(b)+max(n, 0)]
}

// offerLent is offer for bytes in the shared buffer.
func (c *Conn) offerLent(b []byte) []byte {
	c.in.lent = len(b)
	rest := c.offer(b)
	c.in.lent = 0
	return rest
}

// discardUnread empties the socket ahead of an orderly close. Closing it with
// input unread would reset it, and lose the output the kernel has yet to send.
func (c *Conn) discardUnread() {
	for i := 0; i < discardReads && !c.hungUp; i++ {
		if n, _ := recv(c.fd, c.loop.scratch); n <= 0 {
			return
		}
	}
}

func tryAgain(err error) bool {
	return errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR)
}

// offerDue makes the Data calls owed in this turn.
func (l *Loop) offerDue() {
	for _, c := range l.due {
		if c.offerIn != l.turn {
			continue // new input got there first
		}
		switch {
		case c == l.interrupted:
			c.offerIn = 0
			c.Resume()
		case c.owedData():
			c.offerBuffered()
		default:
			c.offerIn = 0
		}
		if c.hungUp {
			c.markDirty()
		}
	}
	l.due = emptied(l.due)
}

// offer calls Data and returns what it left.
func (c *Conn) offer(b []byte) []byte {
	c.offerIn, c.loop.offering = 0, c
	return b[c.loop.handler.Data(c, b[:len(b):len(b)]):]
}

func (c *Conn) offerBuffered() {
	left := len(c.offer(c.in.bytes()))
	c.in.start = len(c.in.buf) - left
	if size := cap(c.in.buf); left == 0 {
		c.dropInput()
	} else if size > minBuffer && left <= size/shrinkRatio {
		c.moveInput(left)
	}
	c.takeLateInput()
}

// keep appends b to the unconsumed input. Bytes slide to the front only when at
// least as many were consumed, and otherwise the buffer doubles, so copying is
// linear in the bytes received.
func (c *Conn) keep(b []byte) {
	in := &c.in
	if len(b) > cap(in.buf)-len(in.buf) {
		live := len(in.bytes())
		if live <= in.start && live+len(b) <= cap(in.buf) {
			in.buf, in.start = append(in.buf[:0], in.bytes()...), 0
		} else {
			c.moveInput(live + max(live, len(b)))
		}
	}
	in.buf = append(in.buf, b...)
}

// moveInput puts the unconsumed input into a buffer of at least size bytes.
func (c *Conn) moveInput(size int) {
	buf := append(c.loop.Buffer(size), c.in.bytes()...)
	c.dropInput()
	c.in.buf = buf
	c.loop.held += cap(buf)
}

func (c *Conn) dropInput() {
	c.loop.held -= cap(c.in.buf)
	c.loop.Recycle(c.in.buf)
	c.in = input{}
}
