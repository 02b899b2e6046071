package sys

import (
	"errors"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Poller owns a set of non-blocking loopback connections, numbered from 0 in the order dialed.
// Its calls bypass the Go scheduler, and it is for one goroutine.
type Poller struct {
	epoll   int
	sockets []socket
	events  []unix.EpollEvent
	ready   []int
}

type socket struct {
	fd   int
	full bool // the last write was short, so the socket is watched for room
}

// NewPoller returns a Poller with no connections.
func NewPoller() (*Poller, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("epoll_create1", err)
	}
	return &Poller{epoll: epoll}, nil
}

// Close closes the Poller and its connections.
func (p *Poller) Close() {
	for _, s := range p.sockets {
		unix.Close(s.fd)
	}
	unix.Close(p.epoll)
}

// Dial starts a connection to a port on 127.0.0.1. A refusal shows in a later Read or Write.
func (p *Poller) Dial(port int) error {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return os.NewSyscallError("socket", err)
	}
	p.sockets = append(p.sockets, socket{fd: fd})
	p.events = append(p.events, unix.EpollEvent{})
	if err := unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_NODELAY, 1); err != nil {
		return os.NewSyscallError("setsockopt", err)
	}
	err = unix.Connect(fd, &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}, Port: port})
	if err != nil && !errors.Is(err, unix.EINPROGRESS) {
		return os.NewSyscallError("connect", err)
	}
	return p.watch(unix.EPOLL_CTL_ADD, len(p.sockets)-1)
}

func (p *Poller) watch(op, conn int) error {
	event := unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(conn)}
	if p.sockets[conn].full {
		event.Events |= unix.EPOLLOUT
	}
	return os.NewSyscallError("epoll_ctl", unix.EpollCtl(p.epoll, op, p.sockets[conn].fd, &event))
}

// Wait returns the connections that can be read, or written again after a short Write.
// It may return none before the timeout. The slice is valid until the next call.
func (p *Poller) Wait(timeout time.Duration) ([]int, error) {
	n, _, errno := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT, uintptr(p.epoll),
		uintptr(unsafe.Pointer(&p.events[0])), uintptr(len(p.events)), uintptr(timeout.Milliseconds()), 0, 0)
	if errno != 0 {
		return nil, failure("epoll_pwait", errno)
	}
	p.ready = p.ready[:0]
	for _, event := range p.events[:n] {
		p.ready = append(p.ready, int(event.Fd))
	}
	return p.ready, nil
}

// Read reads what has arrived, which may be nothing. The end of the stream is an error.
func (p *Poller) Read(conn int, buffer []byte) (int, error) {
	return p.receive(conn, &buffer[0], len(buffer), 0)
}

// Discard is like a Read of up to limit bytes, but the kernel drops them without a copy.
func (p *Poller) Discard(conn, limit int) (int, error) {
	return p.receive(conn, nil, limit, unix.MSG_TRUNC)
}

func (p *Poller) receive(conn int, into *byte, limit, flags int) (int, error) {
	n, _, errno := unix.RawSyscall6(unix.SYS_RECVFROM, uintptr(p.sockets[conn].fd),
		uintptr(unsafe.Pointer(into)), uintptr(limit), uintptr(flags), 0, 0)
	if errno != 0 {
		return 0, failure("recvfrom", errno)
	}
	if n == 0 {
		return 0, errors.New("the server closed the connection")
	}
	return int(n), nil
}

// Write writes as much of data as fits, which may be nothing.
func (p *Poller) Write(conn int, data []byte) (int, error) {
	s := &p.sockets[conn]
	n, _, errno := unix.RawSyscall6(unix.SYS_SENDTO, uintptr(s.fd),
		uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)), unix.MSG_NOSIGNAL, 0, 0)
	if errno != 0 {
		if err := failure("sendto", errno); err != nil {
			return 0, err
		}
		n = 0
	}
	if full := int(n) < len(data); full != s.full {
		s.full = full
		return int(n), p.watch(unix.EPOLL_CTL_MOD, conn)
	}
	return int(n), nil
}

// failure returns nil for an errno that only asks to try again.
func failure(call string, errno unix.Errno) error {
	if errno == unix.EAGAIN || errno == unix.EINTR {
		return nil
	}
	return os.NewSyscallError(call, errno)
}
