package eventloop

import (
	"math"
	"net"
	"os"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The sockets here never block, so calls on them skip the Go scheduler. They
// use recvfrom, sendto and sendmsg, which unlike read and write do not pass
// through the kernel's file layer.

func recv(fd int, b []byte) (int, error) {
	n, _, errno := unix.RawSyscall6(unix.SYS_RECVFROM,
		uintptr(fd), uintptr(unsafe.Pointer(&b[0])), uintptr(len(b)), 0, 0, 0)
	return result(n, errno)
}

// sender writes batches of at most writeChunks buffers, none of them empty.
type sender struct {
	vector [writeChunks]unix.Iovec
}

func (s *sender) send(fd int, batch [][]byte) (int, error) {
	if len(batch) == 1 {
		b := batch[0]
		n, _, errno := unix.RawSyscall6(unix.SYS_SENDTO,
			uintptr(fd), uintptr(unsafe.Pointer(&b[0])), uintptr(len(b)), unix.MSG_NOSIGNAL, 0, 0)
		return result(n, errno)
	}
	for i, b := range batch {
		s.vector[i].Base = &b[0]
		s.vector[i].SetLen(len(b))
	}
	msg := unix.Msghdr{Iov: &s.vector[0]}
	msg.SetIovlen(len(batch))
	n, _, errno := unix.RawSyscall(unix.SYS_SENDMSG, uintptr(fd), uintptr(unsafe.Pointer(&msg)), unix.MSG_NOSIGNAL)
	clear(s.vector[:len(batch)])
	return result(n, errno)
}

func result(n uintptr, errno unix.Errno) (int, error) {
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

// listenSocket returns a non-blocking socket that listens on ln.addr.
func listenSocket(ln *Listener) (int, error) {
	family, sa, err := sockaddr(ln)
	if err != nil {
		return -1, err
	}
	fd, err := unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return -1, os.NewSyscallError("socket", err)
	}
	if err := bindAndListen(fd, family, sa, ln.backlog); err != nil {
		_ = unix.Close(fd)
		return -1, err
	}
	return fd, nil
}

func bindAndListen(fd, family int, sa unix.Sockaddr, backlog int) error {
	err := unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1)
	if err == nil && family == unix.AF_INET6 {
		err = unix.SetsockoptInt(fd, unix.IPPROTO_IPV6, unix.IPV6_V6ONLY, 1)
	}
	if err != nil {
		return os.NewSyscallError("setsockopt", err)
	}
	if err := unix.Bind(fd, sa); err != nil {
		return os.NewSyscallError("bind", err)
	}
	if backlog <= 0 || backlog > math.MaxInt32 {
		backlog = math.MaxInt32 // the kernel lowers it to its own limit
	}
	return os.NewSyscallError("listen", unix.Listen(fd, backlog))
}

func sockaddr(ln *Listener) (family int, _ unix.Sockaddr, _ error) {
	tcp, ok := ln.addr.(*net.TCPAddr)
	if !ok {
		return unix.AF_UNIX, &unix.SockaddrUnix{Name: ln.addr.String()}, nil
	}
	if ln.network == "tcp4" {
		sa := &unix.SockaddrInet4{Port: tcp.Port}
		copy(sa.Addr[:], tcp.IP.To4())
		return unix.AF_INET, sa, nil
	}
	zone, err := zoneIndex(tcp.Zone)
	sa := &unix.SockaddrInet6{Port: tcp.Port, ZoneId: zone}
	copy(sa.Addr[:], tcp.IP)
	return unix.AF_INET6, sa, err
}

// zoneIndex resolves an IPv6 zone, given as an interface's name or number.
func zoneIndex(zone string) (uint32, error) {
	if n, err := strconv.ParseUint(zone, 10, 32); err == nil || zone == "" {
		return uint32(n), nil
	}
	iface, err := net.InterfaceByName(zone)
	if err != nil {
		return 0, err
	}
	return uint32(iface.Index), nil
}

func peerHasHungUp(fd int) bool {
	fds := [1]unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}
	n, _ := unix.Poll(fds[:], 0)
	return n > 0
}
