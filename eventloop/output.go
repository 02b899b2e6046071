package eventloop

import "golang.org/x/sys/unix"

const (
	// writeSize and writeChunks bound one connection's write in a turn.
	writeSize   = 512 << 10
	writeChunks = 128
	// smallSend is the most that Send copies to keep a queue dense.
	smallSend      = 32 << 10
	maxSpareChunks = 4096
)

// output is a connection's queue of unsent buffers. It is a linked list so that
// an empty one holds no memory, however long it once was.
type output struct {
	head, tail *chunk
	sent       int // bytes of head already written
	pending    int
	held       int // the last bytes of pending, which may not be written yet
	capacity   int
}

type chunk struct {
	buf  []byte
	next *chunk
}

// writer is the working memory that all of a loop's output queues share.
type writer struct {
	spare  *chunk
	spares int
	batch  [writeChunks][]byte
	sender sender
}

func (w *writer) newChunk(b []byte) *chunk {
	ch := w.spare
	if ch == nil {
		return &chunk{buf: b}
	}
	w.spare, w.spares = ch.next, w.spares-1
	*ch = chunk{buf: b}
	return ch
}

func (w *writer) freeChunk(ch *chunk) {
	if w.spares < maxSpareChunks {
		*ch = chunk{next: w.spare}
		w.spare, w.spares = ch, w.spares+1
	}
}

// Send queues b for the write phase. It takes ownership of b to its full
// capacity, and recycles it once written. A closed connection drops it.
func (c *Conn) Send(b []byte) {
	l, out := c.loop, &c.out
	if c.closed || len(b) == 0 {
		l.Recycle(b)
		return
	}
	out.pending += len(b)
	c.markDirty()
	tail := out.tail
	if tail != nil && len(b) <= min(smallSend, cap(tail.buf)-len(tail.buf)) {
		tail.buf = append(tail.buf, b...)
		l.Recycle(b)
		return
	}
	out.capacity += cap(b)
	l.held += cap(b)
	out.tail = l.writer.newChunk(b)
	if tail == nil {
		out.head = out.tail
	} else {
		tail.next = out.tail
	}
}

// Pending returns the number of bytes queued and not yet written.
func (c *Conn) Pending() int { return c.out.pending }

// Hold keeps the last n queued bytes, and any held before them, from being
// written. Call it in the turn in which they were queued.
func (c *Conn) Hold(n int) { c.out.held = min(c.out.held+n, c.out.pending) }

// Release lets the first n held bytes be written.
func (c *Conn) Release(n int) {
	c.out.held = max(c.out.held-n, 0)
	c.markDirty()
}

func (c *Conn) markDirty() {
	if !c.dirty && !c.closed {
		c.dirty = true
		c.loop.dirty = append(c.loop.dirty, c)
	}
}

// writable is the driver's answer to awaitWritable.
func (c *Conn) writable() {
	c.stalled = false
	c.markDirty()
}

// flush is the write phase. Connections that could take more stay listed.
func (l *Loop) flush() {
	l.putLatecomersFirst()
	again := l.dirty[:0]
	for _, c := range l.dirty {
		if c.dirty = !c.closed && c.flush(); c.dirty {
			again = append(again, c)
		}
	}
	clear(l.dirty[len(again):])
	l.dirty = again
}

// putLatecomersFirst moves the connections that were written in the last turn behind the others.
//
// A client that is answered at the end of a turn misses the next one. epoll then reports it after
// all who did not, so left alone it would be answered last again, and always wait twice as long.
func (l *Loop) putLatecomersFirst() {
	first := l.dirty[:0]
	for _, c := range l.dirty {
		if c.flushedIn+1 == l.turn {
			l.regulars = append(l.regulars, c)
		} else {
			first = append(first, c)
		}
		c.flushedIn = l.turn
	}
	copy(l.dirty[len(first):], l.regulars)
	l.regulars = emptied(l.regulars)
}

// flush writes once, closes the connection if it is finished, and reports
// whether to write again in the next turn. A peer that has hung up is written to
// for as long as its socket keeps up, and is never waited for.
func (c *Conn) flush() (again bool) {
	if c.hasOutput() && (!c.stalled || c.hungUp) {
		if c.write() {
			again = c.hasOutput()
		} else if !c.stalled && !c.hungUp {
			c.stalled = true
			c.loop.driver.awaitWritable(c)
		}
	}
	if c.hungUp && c.awaitsWrite && !again && c.out.held == 0 {
		// No later output may follow the gap. A failure means that none can.
		_ = unix.Shutdown(c.fd, unix.SHUT_WR)
		c.dropOutput()
	}
	if c == c.loop.interrupted {
		return true // Whether it is finished cannot be told yet.
	}
	if c.hungUp && (c.out.held > 0 || c.keptOpen && !c.draining) {
		c.loop.driver.ignore(c)
	} else if (c.draining && c.out.pending == 0) || (c.hungUp && !again && !c.owedData()) {
		if c.tls != nil && c.lingers() {
			return again
		}
		c.discardUnread()
		c.Close()
	}
	return again
}

// hasOutput reports whether there is anything that may be written.
func (c *Conn) hasOutput() bool {
	return c.out.pending > c.out.held || c.tls != nil && c.tls.sealed != nil
}

// write makes one system call and reports whether the socket took all it was offered.
func (c *Conn) write() bool {
	c.loop.traffic.Writes++
	n, all, err := c.send()
	if err == nil {
		c.advance(n)
	} else if !tryAgain(err) {
		c.hungUp = true
		c.dropOutput()
	}
	return all
}

func (c *Conn) send() (n int, all bool, err error) {
	if c.tls != nil {
		return c.sendSealed()
	}
	w := &c.loop.writer
	batch, size := c.out.gather(w.batch[:0], writeSize)
	n, err = w.sender.send(c.fd, batch)
	clear(batch)
	return n, n == size, err
}

// gather appends to batch the bytes for one write, and returns their number.
func (out *output) gather(batch [][]byte, most int) (_ [][]byte, size int) {
	skip, limit := out.sent, min(most, out.pending-out.held)
	for ch := out.head; ch != nil && len(batch) < writeChunks && size < limit; ch = ch.next {
		b := ch.buf[skip:]
		b = b[:min(len(b), limit-size)]
		batch, size, skip = append(batch, b), size+len(b), 0
	}
	return batch, size
}

// advance removes n bytes from the front of the queue.
func (c *Conn) advance(n int) {
	out := &c.out
	out.pending -= n
	out.sent += n
	for out.head != nil && out.sent >= len(out.head.buf) {
		ch := out.head
		out.head = ch.next
		out.sent -= len(ch.buf)
		out.capacity -= cap(ch.buf)
		c.loop.held -= cap(ch.buf)
		c.loop.Recycle(ch.buf)
		c.loop.writer.freeChunk(ch)
	}
	if out.head == nil {
		out.tail = nil
		if c.awaitsWrite {
			c.ResumeAfterWrite()
		}
	}
}

func (c *Conn) dropOutput() {
	c.advance(c.out.pending)
	c.out.held = 0
	if c.tls != nil {
		c.dropSealed()
	}
}
