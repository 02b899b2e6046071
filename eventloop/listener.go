package eventloop

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// acceptPause is how long a listener rests after a failed accept.
	acceptPause = 100 * time.Millisecond
	// dialTimeout bounds a connection to a socket of this machine.
	dialTimeout = time.Second
)

// Listener accepts connections for a Loop.
type Listener struct {
	loop    *Loop
	network string
	backlog int
	addr    net.Addr
	file    fs.FileInfo // the socket file, if the listener made one
	tls     *tls.Config
	stop    func() // nil once closed
}

// Listen starts accepting on a "tcp4", "tcp6" (IPv6 only) or "unix" address.
// Port 0 picks a free port, and a backlog of 0 the system's maximum. A socket
// file that nobody listens on is replaced; any other file at the path is an
// error. Errors from the system wrap its errno.
func (l *Loop) Listen(network, address string, backlog int) (*Listener, error) {
	ln := &Listener{loop: l, network: network, backlog: backlog}
	if err := ln.open(address); err != nil {
		return nil, fmt.Errorf("listen on %s %q: %w", network, address, err)
	}
	l.listeners = append(l.listeners, ln)
	return ln, nil
}

func (ln *Listener) open(address string) (err error) {
	if ln.loop.closed {
		return net.ErrClosed
	}
	switch ln.network {
	case "tcp4", "tcp6":
		ln.addr, err = net.ResolveTCPAddr(ln.network, address)
	case "unix":
		ln.addr, err = &net.UnixAddr{Net: "unix", Name: address}, clearSocketPath(address)
	default:
		err = net.UnknownNetworkError(ln.network)
	}
	if err != nil {
		return err
	}
	if ln.stop, err = ln.loop.driver.listen(ln); err != nil {
		return err
	}
	ln.noteFile()
	return nil
}

// Addr returns the bound address: a *net.TCPAddr or a *net.UnixAddr.
func (ln *Listener) Addr() net.Addr { return ln.addr }

// Close stops accepting and removes the socket file, if there is one.
// Connections already accepted carry on.
func (ln *Listener) Close() {
	if ln.stop == nil {
		return
	}
	ln.stop()
	ln.stop = nil
	ln.loop.listeners = slices.DeleteFunc(ln.loop.listeners, func(o *Listener) bool { return o == ln })
	if ln.file == nil {
		return
	}
	path := ln.addr.String()
	if now, err := os.Lstat(path); err == nil && os.SameFile(now, ln.file) {
		if err := os.Remove(path); err != nil {
			ln.loop.warn(err)
		}
	}
}

func (ln *Listener) isTCP() bool { return ln.network != "unix" }

// noteFile remembers the socket file, to tell it from a successor at its path.
func (ln *Listener) noteFile() {
	if ln.isTCP() {
		return
	}
	if file, err := os.Lstat(ln.addr.String()); err == nil {
		ln.file = file
	}
}

func (ln *Listener) warn(err error) {
	ln.loop.warn(fmt.Errorf("accepting on %q: %w", ln.addr, err))
}

// clearSocketPath makes sure that nothing is at path, removing only a socket
// whose server is gone.
func clearSocketPath(path string) error {
	if path == "" {
		return unix.EINVAL
	}
	file, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case file.Mode().Type() != fs.ModeSocket:
		return fmt.Errorf("%w and is not a socket", unix.EEXIST)
	}
	probe, err := net.DialTimeout("unix", path, dialTimeout)
	switch {
	case err == nil:
		_ = probe.Close()
		return unix.EADDRINUSE
	case errors.Is(err, unix.ECONNREFUSED):
		return os.Remove(path)
	default:
		return err
	}
}
