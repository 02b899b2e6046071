package eventloop

import (
	"errors"
	"fmt"
	"net"
	"os"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/tidwall/evio"
	"golang.org/x/sys/unix"
)

const (
	// serveDescriptors must be free before evio starts: it takes four, and
	// hangs if it cannot have them.
	serveDescriptors = 8
	// serveWarmUp is the least time between starting and stopping evio, which
	// misses a shutdown that comes before Serve has begun to wait for one.
	serveWarmUp = 20 * time.Millisecond
	stopTimeout = 2 * time.Second
)

// evioListener keeps one evio.Serve call running for a Listener.
type evioListener struct {
	ln        *Listener
	releasing *sync.Mutex // the driver's
	inbox     *inbox
	retry     *Timer
	started   time.Time
	done      chan struct{} // closed when the latest Serve has returned
	stopped   atomic.Bool
}

func (d *evioDriver) listen(ln *Listener) (stop func(), err error) {
	if addr := ln.addr.String(); strings.Contains(addr, "?") || strings.Contains(addr, "://") {
		return nil, fmt.Errorf(`the evio driver cannot use an address with "?" or "://": %w`, unix.EINVAL)
	}
	e := &evioListener{ln: ln, inbox: d.inbox, releasing: &d.releasing}
	e.retry = d.loop.NewTimer(e.restart)
	if ln.addr, err = e.start(); err != nil {
		return nil, err
	}
	// By the next turn the caller has set the permissions that a restart must keep.
	d.loop.Post(ln.noteFile)
	return e.stop, nil
}

// start calls Serve on a new goroutine, and waits until it has bound or failed.
func (e *evioListener) start() (net.Addr, error) {
	if err := checkDescriptors(serveDescriptors); err != nil {
		return nil, err
	}
	bound, failed, done := make(chan net.Addr), make(chan error), make(chan struct{})
	events := evio.Events{
		Serving: func(s evio.Server) evio.Action {
			bound <- s.Addrs[0]
			return evio.None
		},
		Opened: e.opened,
		Data:   e.data,
		Closed: e.closed,
	}
	url := e.ln.network + "://" + e.ln.addr.String()
	go func() {
		defer close(done)
		// Serve returns an error only before Serving, and nil only after it.
		if err := evio.Serve(events, url); err != nil {
			failed <- err
			return
		}
		e.ln.loop.Post(e.ended)
	}()
	select {
	case addr := <-bound:
		e.started, e.done = time.Now(), done
		return addr, nil
	case err := <-failed:
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err // Listen names the address itself
		}
		return nil, err
	}
}

// ended runs on the loop after Serve has returned. Unless it was asked to, an
// accept failed, and evio does not say why.
func (e *evioListener) ended() {
	if !e.stopped.Load() {
		e.retry.Reset(acceptPause)
		e.ln.warn(errors.New("accept failed, probably for want of file descriptors"))
	}
}

func (e *evioListener) restart() {
	if err := e.rebind(); err != nil {
		e.retry.Reset(acceptPause)
		e.ln.warn(err)
	}
}

func (e *evioListener) rebind() error {
	ln := e.ln
	if !ln.isTCP() {
		// evio would delete anything that has appeared at the path.
		if err := clearSocketPath(ln.addr.String()); err != nil {
			return err
		}
	}
	if _, err := e.start(); err != nil {
		return err
	}
	if ln.file != nil {
		if err := os.Chmod(ln.addr.String(), ln.file.Mode().Perm()); err != nil {
			ln.loop.warn(err)
		}
		ln.noteFile()
	}
	return nil
}

// stop ends Serve. Only a callback can do that, so it connects to provoke one.
// (Wake and Tick may write to a descriptor that evio has closed.) If it cannot
// connect, Serve ends at its next event.
func (e *evioListener) stop() {
	e.retry.Stop()
	select {
	case <-e.done:
		e.stopped.Store(true)
		return
	default:
	}
	time.Sleep(serveWarmUp - time.Since(e.started))
	// On its way out evio closes one descriptor twice, so the socket for the
	// call must exist before Serve is allowed to end.
	dialer := net.Dialer{Timeout: dialTimeout, Control: func(string, string, syscall.RawConn) error {
		e.inbox.cancel(&e.stopped)
		return nil
	}}
	call, err := dialer.Dial(e.ln.network, e.ln.addr.String())
	e.inbox.cancel(&e.stopped)
	if err == nil {
		defer func() { _ = call.Close() }()
	} else if errors.Is(err, unix.ENOENT) {
		return // the socket file was deleted, so no event is on its way
	}
	select {
	case <-e.done:
	case <-time.After(stopTimeout):
		e.ln.loop.warn(fmt.Errorf("the listener on %q is slow to close", e.ln.addr))
	}
}

// The rest of the methods are evio's callbacks, and run on its goroutines.

func (e *evioListener) opened(ec evio.Conn) ([]byte, evio.Options, evio.Action) {
	opts := evio.Options{ReuseInputBuffer: true}
	if e.stopped.Load() {
		return nil, opts, evio.Shutdown
	}
	fd, err := duplicate(ec)
	if err != nil {
		e.ln.loop.Post(func() { e.ln.warn(err) })
		return nil, opts, evio.Close
	}
	c := newConn(e.ln, fd, tcpAddrPort(ec.RemoteAddr()))
	if !e.inbox.put(event{kind: eventOpened, conn: c}, nil) {
		_ = unix.Close(fd)
		return nil, opts, evio.Shutdown
	}
	ec.SetContext(c)
	return nil, opts, e.proceed()
}

func (e *evioListener) data(ec evio.Conn, in []byte) ([]byte, evio.Action) {
	if c, ok := ec.Context().(*Conn); ok {
		e.inbox.put(event{kind: eventData, conn: c}, in)
	}
	return nil, e.proceed()
}

// closed hands reading over to the loop, which finds out for itself whether it
// was the peer or Serve that ended.
func (e *evioListener) closed(ec evio.Conn, _ error) evio.Action {
	if c, ok := ec.Context().(*Conn); ok {
		e.releasing.Lock()
		if !c.released {
			unwatch(ec, c.fd)
		}
		e.releasing.Unlock()
		e.inbox.put(event{kind: eventReadable, conn: c}, nil)
	}
	return e.proceed()
}

// proceed holds evio back while the loop is behind.
func (e *evioListener) proceed() evio.Action {
	e.inbox.awaitRoom(&e.stopped)
	if e.stopped.Load() {
		return evio.Shutdown
	}
	return evio.None
}

// descriptorOf reads an unexported field, and so depends on the version of evio
// that go.mod pins.
func descriptorOf(ec evio.Conn) int { return int(reflect.ValueOf(ec).Elem().FieldByName("fd").Int()) }

// duplicate returns a second descriptor for ec's socket.
func duplicate(ec evio.Conn) (int, error) {
	fd := descriptorOf(ec)
	unix.CloseOnExec(fd)
	return unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
}

// checkDescriptors fails unless n more descriptors can be opened.
func checkDescriptors(n int) error {
	for range n {
		fd, err := unix.Open(os.DevNull, unix.O_RDONLY|unix.O_CLOEXEC, 0)
		if err != nil {
			return err
		}
		defer func() { _ = unix.Close(fd) }()
	}
	return nil
}
