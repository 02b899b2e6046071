package testkit

import (
	"io"
	"net"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Proxy relays TCP connections to a target, and breaks them on demand. A link is one relayed
// connection; it ends when either side closes. The methods may be called from any goroutine.
//
// [Proxy.CutAfter] and [Proxy.Corrupt] count the bytes that the target sends from the moment of the
// call, over all links, present and future. To count from the start of the next link, call them
// before it is made, or between [Proxy.Stall], [Proxy.Cut] and [Proxy.Flow].
type Proxy struct {
	Addr string // "127.0.0.1:port"
	Port int

	target string
	relays sync.WaitGroup

	mu        sync.Mutex
	changed   *sync.Cond // stalled or links
	links     map[*link]bool
	stalled   bool
	delivered int64 // bytes from the target
	cutAt     int64 // a value of delivered, or never
	corruptAt int64 // likewise
}

const never = -1

type link struct{ client, target net.Conn }

// NewProxy starts a proxy on a free loopback port.
func NewProxy(t testing.TB, target string) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &Proxy{
		Addr: listener.Addr().String(), Port: listener.Addr().(*net.TCPAddr).Port,
		target: target, links: map[*link]bool{}, cutAt: never, corruptAt: never,
	}
	p.changed = sync.NewCond(&p.mu)

	var accepting sync.WaitGroup
	accepting.Go(func() { p.accept(listener) })
	t.Cleanup(func() {
		listener.Close()
		accepting.Wait()
		p.Cut()
		p.relays.Wait()
	})
	return p
}

// Cut ends every current link, and drops what a stall holds back. New links can still be made.
func (p *Proxy) Cut() {
	p.change(func() {
		for l := range p.links {
			p.end(l)
		}
	})
}

// CutAfter lets n more bytes through from the target, then ends the link that carries
// the byte after them. It acts once, and replaces an earlier call that has not acted.
func (p *Proxy) CutAfter(n int) { p.change(func() { p.cutAt = p.delivered + int64(n) }) }

// Corrupt lets offset more bytes through from the target, then inverts the bits
// of the next. It acts once, and replaces an earlier call that has not acted.
func (p *Proxy) Corrupt(offset int) { p.change(func() { p.corruptAt = p.delivered + int64(offset) }) }

// Armed reports whether a call of [Proxy.CutAfter] or [Proxy.Corrupt] has yet to act.
func (p *Proxy) Armed() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.cutAt != never || p.corruptAt != never
}

// Stall holds back the bytes of both directions, on new links too, and leaves the links open.
func (p *Proxy) Stall() { p.change(func() { p.stalled = true }) }

// Flow ends a stall.
func (p *Proxy) Flow() { p.change(func() { p.stalled = false }) }

func (p *Proxy) change(apply func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	apply()
	p.changed.Broadcast()
}

// end needs the lock.
func (p *Proxy) end(l *link) {
	delete(p.links, l)
	l.client.Close()
	l.target.Close()
}

func (p *Proxy) accept(listener net.Listener) {
	for {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		target, err := net.DialTimeout(networkOf(p.target), p.target, timeout)
		if err != nil {
			client.Close()
			continue
		}
		l := &link{client, target}
		p.change(func() { p.links[l] = true })
		p.relays.Go(func() { p.relay(l, client, target) })
		p.relays.Go(func() { p.relay(l, target, client) })
	}
}

func (p *Proxy) relay(l *link, from io.Reader, to io.Writer) {
	defer p.change(func() { p.end(l) })
	buffer := make([]byte, 32<<10)
	for {
		n, readErr := from.Read(buffer)
		data, open := p.admit(l, buffer[:n], from == l.target)
		if _, err := to.Write(data); err != nil || readErr != nil || !open {
			return
		}
	}
}

// admit waits out a stall. It returns the bytes to deliver, and whether the link outlives them.
func (p *Proxy) admit(l *link, data []byte, fromTarget bool) ([]byte, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.stalled && p.links[l] {
		p.changed.Wait()
	}
	if !p.links[l] {
		return nil, false
	}
	if !fromTarget {
		return data, true
	}

	reaches := func(at int64) bool { return at != never && at < p.delivered+int64(len(data)) }
	cut := reaches(p.cutAt)
	if cut {
		data, p.cutAt = data[:p.cutAt-p.delivered], never
	}
	if reaches(p.corruptAt) {
		data[p.corruptAt-p.delivered] ^= 0xff
		p.corruptAt = never
	}
	p.delivered += int64(len(data))
	return data, !cut
}
