package eventloop

import (
	"os"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// evioDriver lets evio accept and read, and nothing else: evio's own writes
// lose output and stop its reads, and it closes every connection when an accept
// fails. So the loop holds a duplicate of each descriptor. It writes to the
// duplicate, and reads from it too once evio has let go of the original, for
// whatever reason. To wait on a duplicate it borrows Go's network poller.
type evioDriver struct {
	loop    *Loop
	inbox   *inbox
	batch   batch
	timeout *time.Timer
	// files holds the connections that have had to wait. The file owns the descriptor.
	files   map[*Conn]*os.File
	waiters sync.WaitGroup
	// releasing guards Conn.released, so that no helper uses a descriptor that has been closed.
	releasing sync.Mutex
}

func newEvioDriver(l *Loop) driver {
	d := &evioDriver{loop: l, inbox: newInbox(), timeout: time.NewTimer(0), files: make(map[*Conn]*os.File)}
	d.timeout.Stop()
	return d
}

func (d *evioDriver) poll(timeout time.Duration) error {
	d.wait(timeout)
	d.loop.setBusy(true)
	d.inbox.swap(&d.batch)
	data := d.batch.data
	for _, ev := range d.batch.events {
		d.dispatch(ev, data[:ev.size])
		data = data[ev.size:]
	}
	d.batch = batch{events: emptied(d.batch.events), data: d.batch.data[:0]}
	return nil
}

func (d *evioDriver) wait(timeout time.Duration) {
	if timeout == 0 {
		runtime.Gosched() // the helpers may need this processor
		return
	}
	if timeout > 0 {
		d.timeout.Reset(timeout)
		defer d.timeout.Stop()
	}
	select {
	case <-d.inbox.ready:
	case <-d.timeout.C:
	}
}

func (d *evioDriver) dispatch(ev event, data []byte) {
	c := ev.conn
	if c.closed {
		return
	}
	switch ev.kind {
	case eventOpened:
		d.loop.open(c)
	case eventData:
		d.loop.traffic.Reads++
		c.arrived(data)
	case eventWritable:
		c.writable()
	case eventReadable:
		c.arrived(c.read(d.loop.scratch))
		if !c.hungUp {
			d.await(c, eventReadable)
		}
	}
}

// adopt treats c like a connection that evio has let go of.
func (d *evioDriver) adopt(c *Conn) error {
	d.await(c, eventReadable)
	return nil
}

func (d *evioDriver) awaitWritable(c *Conn) { d.await(c, eventWritable) }

// await starts a goroutine that reports once when c is readable or writable.
func (d *evioDriver) await(c *Conn, kind eventKind) {
	file := d.files[c]
	if file == nil {
		file = os.NewFile(uintptr(c.fd), "socket")
		d.files[c] = file
	}
	raw, err := file.SyscallConn()
	if err != nil {
		c.Close()
		return
	}
	wait, events := raw.Read, int16(unix.POLLIN)
	if kind == eventWritable {
		wait, events = raw.Write, unix.POLLOUT
	}
	d.waiters.Go(func() {
		// This fails when c is released, and the event is then ignored.
		_ = wait(func(fd uintptr) bool {
			n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: events}}, 0)
			return n > 0 || err != nil
		})
		d.inbox.put(event{kind: kind, conn: c}, nil)
	})
}

func (d *evioDriver) wake() { d.inbox.signal() }

// release shuts the socket down, which the peer sees at once and which makes
// evio close its own descriptor.
func (d *evioDriver) release(c *Conn) {
	d.releasing.Lock()
	c.released = true
	d.releasing.Unlock()
	_ = unix.Shutdown(c.fd, unix.SHUT_RDWR)
	if file := d.files[c]; file != nil {
		delete(d.files, c)
		_ = file.Close()
	} else {
		_ = unix.Close(c.fd)
	}
}

// ignore has nothing to do: evio has closed its own descriptor.
func (d *evioDriver) ignore(*Conn) {}

func (d *evioDriver) close() {
	for _, ev := range d.inbox.close() {
		if ev.kind == eventOpened {
			d.release(ev.conn)
		}
	}
	d.waiters.Wait()
}
