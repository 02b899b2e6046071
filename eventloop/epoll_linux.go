package eventloop

import (
	"encoding/binary"
	"errors"
	"net"
	"os"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const defaultDriver = "epoll"

const (
	eventsPerTurn  = 1024
	acceptsPerTurn = 64
	// busyWaitMillis is the longest that a dedicated loop sleeps without
	// telling the Go scheduler.
	busyWaitMillis = 2
	// maxSleep keeps a timeout in milliseconds within 32 bits.
	maxSleep = 24 * 24 * time.Hour
)

// epollDriver is level-triggered: whatever a turn leaves undone is reported again.
type epollDriver struct {
	loop      *Loop
	fd        int
	wakeFD    int
	acceptors map[int]*acceptor
	dedicated bool
	busy      bool // the last poll had events
	events    [eventsPerTurn]unix.EpollEvent
}

type acceptor struct {
	ln    *Listener
	fd    int
	pause *Timer
}

func newEpollDriver(l *Loop, dedicated bool) (driver, error) {
	d := &epollDriver{
		loop:      l,
		acceptors: make(map[int]*acceptor),
		dedicated: dedicated && runtime.GOMAXPROCS(0) > 1,
	}
	var err error
	if d.fd, err = unix.EpollCreate1(unix.EPOLL_CLOEXEC); err != nil {
		return nil, os.NewSyscallError("epoll_create1", err)
	}
	if d.wakeFD, err = unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK); err != nil {
		_ = unix.Close(d.fd)
		return nil, os.NewSyscallError("eventfd", err)
	}
	if err := d.control(unix.EPOLL_CTL_ADD, d.wakeFD, unix.EPOLLIN); err != nil {
		d.close()
		return nil, err
	}
	return d, nil
}

func (d *epollDriver) control(op, fd int, events uint32) error {
	err := unix.EpollCtl(d.fd, op, fd, &unix.EpollEvent{Events: events, Fd: int32(fd)})
	return os.NewSyscallError("epoll_ctl", err)
}

// watch changes what fd is watched for. That needs no kernel memory, so it
// cannot fail for a registered descriptor.
func (d *epollDriver) watch(fd int, events uint32) {
	_ = d.control(unix.EPOLL_CTL_MOD, fd, events)
}

// forget closes fd. Closing alone would leave it registered for as long as a
// forked child holds a copy.
func (d *epollDriver) forget(fd int) {
	_ = d.control(unix.EPOLL_CTL_DEL, fd, 0)
	_ = unix.Close(fd)
}

func (d *epollDriver) poll(timeout time.Duration) error {
	if d.loop.interrupted == nil {
		return d.pollOnce(timeout)
	}
	// The outer poll has events left to dispatch. Stale ones do no harm.
	outer := d.events
	err := d.pollOnce(timeout)
	d.events = outer
	return err
}

func (d *epollDriver) pollOnce(timeout time.Duration) error {
	n, err := d.wait(milliseconds(timeout))
	d.loop.setBusy(true)
	if errors.Is(err, unix.EINTR) {
		return nil
	} else if err != nil {
		return os.NewSyscallError("epoll_wait", err)
	}
	d.busy = n > 0
	for _, ev := range d.events[:n] {
		d.dispatch(int(ev.Fd), ev.Events)
	}
	return nil
}

func (d *epollDriver) wait(millis int) (int, error) {
	if d.dedicated && d.busy && (millis < 0 || millis > busyWaitMillis) {
		millis = busyWaitMillis
	}
	if millis != 0 && (!d.dedicated || !d.busy) {
		return unix.EpollWait(d.fd, d.events[:], millis)
	}
	// The runtime's preemption signal interrupts this call, so even when it
	// sleeps it does not hold up the collector.
	n, _, errno := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT,
		uintptr(d.fd), uintptr(unsafe.Pointer(&d.events[0])), eventsPerTurn, uintptr(millis), 0, 0)
	return result(n, errno)
}

// milliseconds converts a timeout for epoll, rounding up. The kernel may
// oversleep by up to 0.5%, so a long wait aims short and a second one finishes it.
func milliseconds(d time.Duration) int {
	if d < 0 {
		return -1
	}
	if d > 100*time.Millisecond {
		d = min(d-d/128, maxSleep)
	}
	return int((d + time.Millisecond - 1) / time.Millisecond)
}

func (d *epollDriver) dispatch(fd int, events uint32) {
	if conns := d.loop.conns; fd < len(conns) && conns[fd] != nil {
		c := conns[fd]
		if events&unix.EPOLLOUT != 0 {
			d.watch(fd, unix.EPOLLIN)
			c.writable()
		}
		if events&^unix.EPOLLOUT != 0 { // input, or an error that reading reports
			c.readable()
		}
	} else if fd == d.wakeFD {
		var count [8]byte
		_, _, _ = unix.RawSyscall(unix.SYS_READ, uintptr(fd), uintptr(unsafe.Pointer(&count)), uintptr(len(count)))
	} else if a := d.acceptors[fd]; a != nil {
		d.accept(a)
	}
}

func (d *epollDriver) wake() {
	var one [8]byte
	binary.NativeEndian.PutUint64(one[:], 1)
	_, _, _ = unix.RawSyscall(unix.SYS_WRITE, uintptr(d.wakeFD), uintptr(unsafe.Pointer(&one)), uintptr(len(one)))
}

func (d *epollDriver) listen(ln *Listener) (stop func(), err error) {
	fd, err := listenSocket(ln)
	if err != nil {
		return nil, err
	}
	bound, err := unix.Getsockname(fd)
	if err == nil {
		err = d.control(unix.EPOLL_CTL_ADD, fd, unix.EPOLLIN)
	}
	if err != nil {
		_ = unix.Close(fd)
		return nil, err
	}
	if ln.isTCP() {
		ln.addr = net.TCPAddrFromAddrPort(addrPort(bound))
	}
	a := &acceptor{ln: ln, fd: fd, pause: d.loop.NewTimer(func() { d.watch(fd, unix.EPOLLIN) })}
	d.acceptors[fd] = a
	return func() {
		a.pause.Stop()
		delete(d.acceptors, fd)
		d.forget(fd)
	}, nil
}

func (d *epollDriver) accept(a *acceptor) {
	// Open may close the listener, hence the second condition.
	for i := 0; i < acceptsPerTurn && d.acceptors[a.fd] == a; i++ {
		switch err := d.acceptOne(a); {
		case err == nil || errors.Is(err, unix.ECONNABORTED):
		case tryAgain(err):
			return
		default:
			// The listener stays readable, so watching it would spin the loop.
			d.watch(a.fd, 0)
			a.pause.Reset(acceptPause)
			a.ln.warn(err)
			return
		}
	}
}

func (d *epollDriver) acceptOne(a *acceptor) error {
	fd, peer, err := unix.Accept4(a.fd, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
	if err != nil {
		return err
	}
	if err := d.control(unix.EPOLL_CTL_ADD, fd, unix.EPOLLIN); err != nil {
		_ = unix.Close(fd)
		return err
	}
	d.loop.open(newConn(a.ln, fd, addrPort(peer)))
	return nil
}

func (d *epollDriver) adopt(c *Conn) error { return d.control(unix.EPOLL_CTL_ADD, c.fd, unix.EPOLLIN) }

func (d *epollDriver) awaitWritable(c *Conn) { d.watch(c.fd, unix.EPOLLIN|unix.EPOLLOUT) }

// ignore may be called again, when it fails harmlessly.
func (d *epollDriver) ignore(c *Conn) { _ = d.control(unix.EPOLL_CTL_DEL, c.fd, 0) }

func (d *epollDriver) release(c *Conn) { d.forget(c.fd) }

func (d *epollDriver) close() {
	_ = unix.Close(d.wakeFD)
	_ = unix.Close(d.fd)
}
