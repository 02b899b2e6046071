package eventloop

import (
	"fmt"
	"net"
	"slices"
	"time"
)

// warnInterval is the least time between two calls of Options.Warn.
const warnInterval = time.Second

// Handler receives a Loop's events. Its methods are never called re-entrantly,
// except by [Loop.Interject].
type Handler interface {
	// Open announces an accepted connection.
	Open(c *Conn)
	// Data offers all of c's unconsumed input and returns how much of it was
	// used. The rest is offered again when more arrives, or after c.Resume.
	Data(c *Conn, in []byte) (consumed int)
	// Closed is the last call for c, made exactly once whichever side ended it.
	Closed(c *Conn)
	// BeforeWrite is called once a turn, just before queued output is written.
	BeforeWrite()
}

// Options configure a Loop.
type Options struct {
	// Driver is "epoll", "evio", or empty for the platform's default.
	Driver string
	// Dedicated says that the process exists for this loop. While busy, the
	// epoll driver then keeps its processor through short waits instead of
	// handing it back to the Go scheduler. It has no effect on the evio driver
	// or when GOMAXPROCS is 1.
	Dedicated bool
	// Warn, if set, hears of trouble the loop survives, such as a failed
	// accept. It is called on the loop, at most once a second.
	Warn func(error)
	// Busy, if set, is called on the loop with true as each turn's wait ends,
	// and with false after that turn's writes.
	Busy func(busy bool)
}

// A driver finds out which sockets are ready. Only wake is called off the loop.
type driver interface {
	// listen binds ln.addr, replaces it with the address it was given, and
	// accepts until stop is called.
	listen(ln *Listener) (stop func(), err error)
	// poll waits for at most timeout, or without limit if it is negative, calls
	// setBusy, and dispatches what happened. It may return early with nothing.
	poll(timeout time.Duration) error
	// wake makes the current or the next poll return.
	wake()
	// adopt starts reading a connection that no listener accepted.
	adopt(c *Conn) error
	// awaitWritable arranges one call of c.writable.
	awaitWritable(c *Conn)
	// ignore stops watching a connection whose peer has hung up.
	ignore(c *Conn)
	// release closes c's socket.
	release(c *Conn)
	// close frees the driver, after every listener and connection is gone.
	close()
}

// Loop is an event loop. Create one with New and release it with Close.
type Loop struct {
	handler    Handler
	driver     driver
	driverName string

	turn      uint64 // the current turn, counted from 1
	listeners []*Listener
	conns     []*Conn // indexed by descriptor
	resumed   []*Conn // to be offered their input in the next turn
	due       []*Conn // to be offered their input in this turn
	dirty     []*Conn // to be visited in the write phase
	regulars  []*Conn // working memory for ordering those
	ended     []*Conn // closed, and waiting for Handler.Closed

	offering     *Conn  // whose Data call is under way
	interrupted  *Conn  // whose Data call is in Interject
	late         []byte // received for that one meanwhile
	outerScratch []byte // takes turns with scratch, during Interject

	scratch []byte // the read buffer that all connections share
	held    int    // the sum of Conn.Memory
	traffic Traffic
	pool    pool
	writer  writer
	timers  timerHeap
	posts   postQueue
	epoch   time.Time

	handshakes handshakes

	onBusy     func(bool)
	onWarn     func(error)
	quietUntil time.Duration

	running, stopping, closed bool
}

// New returns a Loop that reports to h.
func New(h Handler, o Options) (*Loop, error) {
	l := &Loop{
		handler:    h,
		driverName: o.Driver,
		scratch:    make([]byte, scratchSize),
		epoch:      time.Now(),
		onWarn:     o.Warn,
		onBusy:     o.Busy,
	}
	l.pool.sweeper = l.NewTimer(l.pool.sweep)
	l.handshakes.setLimits()
	if l.driverName == "" {
		l.driverName = defaultDriver
	}
	var err error
	switch l.driverName {
	case "epoll":
		l.driver, err = newEpollDriver(l, o.Dedicated)
	case "evio":
		l.driver = newEvioDriver(l)
	default:
		err = fmt.Errorf("unknown event driver %q: want epoll or evio", o.Driver)
	}
	if err != nil {
		return nil, err
	}
	return l, nil
}

// Driver returns the name of the driver in use.
func (l *Loop) Driver() string { return l.driverName }

// Traffic counts how often a loop has read from its sockets and written to them.
type Traffic struct {
	// Reads includes those that find the end of the input, and Writes those that
	// find no room.
	Reads, Writes int64
}

// Traffic returns the counts since New or ResetTraffic.
func (l *Loop) Traffic() Traffic { return l.traffic }

// ResetTraffic zeroes the counts.
func (l *Loop) ResetTraffic() { l.traffic = Traffic{} }

// Run takes turns until Stop is called or the driver fails.
func (l *Loop) Run() error {
	if l.closed {
		return net.ErrClosed
	}
	l.running = true
	err := l.takeTurn()
	for err == nil && !l.stopping {
		err = l.takeTurn()
	}
	l.running, l.stopping = false, false
	if l.closed {
		l.release()
	}
	return err
}

// Stop makes Run return after this turn's writes. Connections stay open.
func (l *Loop) Stop() { l.stopping = true }

// Close releases every listener, connection, descriptor and goroutine. Each
// open connection gets its Closed call; unsent output and posted functions that
// have not run are dropped. Called from a callback, Close acts as Stop and does
// the rest as Run returns.
func (l *Loop) Close() {
	if l.closed {
		return
	}
	l.closed, l.stopping = true, true
	if !l.running {
		l.release()
	}
}

func (l *Loop) release() {
	l.posts.close()
	for _, c := range l.conns {
		if c != nil {
			c.Close()
		}
	}
	l.reap()
	l.handshakes.close()
	// Listeners go second because stopping one may need a free descriptor.
	for _, ln := range slices.Clone(l.listeners) {
		ln.Close()
	}
	l.driver.close()
	l.pool.free = [poolClasses]freeList{}
}

func (l *Loop) takeTurn() error {
	timeout := l.patience()
	l.turn++
	l.due, l.resumed = l.resumed, l.due
	if err := l.driver.poll(timeout); err != nil {
		return err
	}
	l.handshakes.advance()
	l.offerDue()
	l.posts.run()
	l.fireTimers()
	l.reap()
	l.handler.BeforeWrite()
	l.flush()
	l.setBusy(false)
	return nil
}

func (l *Loop) setBusy(busy bool) {
	if l.onBusy != nil && l.interrupted == nil {
		l.onBusy(busy)
	}
}

// patience returns how long the next poll may sleep; negative is forever.
func (l *Loop) patience() time.Duration {
	switch {
	case l.stopping || len(l.resumed)+len(l.dirty)+len(l.ended) > 0:
		return 0
	case len(l.timers) == 0:
		return -1
	default:
		return max(l.timers[0].when-l.now(), 0)
	}
}

// open takes up a connection that a driver has accepted.
func (l *Loop) open(c *Conn) {
	l.conns = setSlot(l.conns, c.fd, c)
	if config := c.listener.tls; config != nil {
		l.handshakes.begin(c, config)
		return
	}
	l.handler.Open(c)
}

// reap finishes the connections that have ended, and any that their Closed
// calls end. A descriptor is closed only here, between polls, so its number
// cannot be reused while events that name it are being dispatched.
func (l *Loop) reap() {
	for i := 0; i < len(l.ended); i++ {
		c := l.ended[i]
		if c == l.interrupted {
			continue
		}
		c.dropInput()
		if c.tls == nil || c.endTLS() {
			l.handler.Closed(c)
		}
		l.driver.release(c)
		l.conns[c.fd] = nil
		c.fd = -1
	}
	if l.ended = emptied(l.ended); l.interrupted != nil && l.interrupted.closed {
		l.ended = append(l.ended, l.interrupted)
	}
}

func (l *Loop) warn(err error) {
	if now := l.now(); l.onWarn != nil && now >= l.quietUntil {
		l.quietUntil = now + warnInterval
		l.onWarn(err)
	}
}

// now reads the monotonic clock.
func (l *Loop) now() time.Duration { return time.Since(l.epoch) }

// emptied returns s with no elements, and no references left in its capacity.
func emptied[T any](s []T) []T {
	clear(s)
	return s[:0]
}

// setSlot stores v at s[i], lengthening s if need be.
func setSlot[T any](s []T, i int, v T) []T {
	if i >= len(s) {
		s = append(s, make([]T, i+1-len(s))...)
	}
	s[i] = v
	return s
}
