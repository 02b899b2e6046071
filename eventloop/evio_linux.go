package eventloop

import (
	"reflect"

	"github.com/tidwall/evio"
	"golang.org/x/sys/unix"
)

// unwatch takes a socket that evio has just closed out of evio's epoll set.
// epoll keeps it there while the loop's duplicate is open, and evio would spin on
// its hang-up. It can be removed only under its old number, so that is borrowed
// back. Should another goroutine have taken it, the spin lasts until the release.
func unwatch(ec evio.Conn, duplicate int) {
	number := descriptorOf(ec)
	fd, err := unix.FcntlInt(uintptr(duplicate), unix.F_DUPFD_CLOEXEC, number)
	if err != nil {
		return
	}
	if fd == number {
		poll := reflect.ValueOf(ec).Elem().FieldByName("loop").Elem().FieldByName("poll").Elem()
		_ = unix.EpollCtl(int(poll.FieldByName("fd").Int()), unix.EPOLL_CTL_DEL, fd, nil)
	}
	_ = unix.Close(fd)
}
