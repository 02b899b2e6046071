package eventloop

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"os"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"gyre/internal/testkit"
)

// callee is something to dial. Its configs are nil unless it speaks TLS.
type callee struct {
	t              *testing.T
	ln             net.Listener
	server, client *tls.Config
}

func newCallee(t *testing.T, tlsVersion uint16) *callee {
	t.Helper()
	ln, err := net.Listen("tcp4", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = ln.Close() })
	e := &callee{t: t, ln: ln}
	if tlsVersion != 0 {
		ca := testkit.NewAuthority(t)
		e.server = &tls.Config{Certificates: []tls.Certificate{ca.Issue("server").Certificate}, MaxVersion: tlsVersion}
		e.client = ca.ClientConfig()
	}
	return e
}

func eachTransport(t *testing.T, test func(t *testing.T, o Options, e *callee)) {
	t.Helper()
	eachDriver(t, func(t *testing.T, o Options) {
		for name, version := range map[string]uint16{"plain": 0, "tls1.2": tls.VersionTLS12, "tls1.3": tls.VersionTLS13} {
			t.Run(name, func(t *testing.T) { test(t, o, newCallee(t, version)) })
		}
	})
}

// call returns both ends of a new connection, or Dial's error.
func (e *callee) call() (*Outbound, client, error) {
	answered := make(chan net.Conn, 1)
	go func() {
		conn, err := e.ln.Accept()
		if err != nil {
			return
		}
		_ = conn.SetDeadline(time.Now().Add(patient))
		if e.server != nil {
			secure := tls.Server(conn, e.server)
			conn, _ = secure, secure.Handshake() // Dial reports a failure.
		}
		answered <- conn
	}()
	ctx, cancel := context.WithCancel(e.t.Context())
	defer cancel()
	out, err := Dial(ctx, &net.Dialer{Timeout: patient}, e.ln.Addr().String(), e.client)
	peer := client{receive(e.t, answered), e.t}
	e.t.Cleanup(func() { _ = peer.Close() })
	return out, peer, err
}

func (e *callee) connect() (out *Outbound, peer client) {
	e.t.Helper()
	out, peer, err := e.call()
	require.NoError(e.t, err)
	e.t.Cleanup(func() { _ = out.Close() })
	require.NoError(e.t, out.SetDeadline(time.Now().Add(patient)))
	return out, peer
}

func (s *server) adopt(out *Outbound, unread string) (c *Conn) {
	s.t.Helper()
	var err error
	s.do(func() {
		b := []byte(unread)
		if c, err = s.Adopt(out, b); err == nil {
			s.live[c] = true
		}
		clear(b)
	})
	require.NoError(s.t, err)
	return c
}

func TestAStreamCarriesOnThroughAdopt(t *testing.T) {
	stream := noise(2 << 20)
	const before = 1<<20 + 7
	eachTransport(t, func(t *testing.T, o Options, e *callee) {
		s := serve(t, o, hooks{})
		out, peer := e.connect()
		go func() { _, _ = io.CopyN(peer, peer, before) }()
		written := make(chan error, 1)
		go func() {
			_, err := io.WriteString(out, stream[:before])
			written <- err
		}()
		client{out, t}.expect(stream[:before])
		require.NoError(t, receive(t, written))

		out, peer = e.connect()
		go func() { _, _ = io.WriteString(peer, stream) }()
		client{out, t}.expect(stream[:before])
		c := s.adopt(out, stream[before-100:before])
		peer.expect(stream[before-100:])
		s.until(func() bool { return c.Memory() == 0 && s.held == 0 })
		assert.Empty(t, s.opened)
	})
}

func TestAdoptOffersWhatWasReadAhead(t *testing.T) {
	eachTransport(t, func(t *testing.T, o Options, e *callee) {
		s := serve(t, o, hooks{})
		out, peer := e.connect()
		s.adopt(out, "alone")
		peer.expect("alone")

		out, peer = e.connect()
		peer.send("one record")
		client{out, t}.expect("one")
		require.NoError(t, out.SetDeadline(time.Now()))
		s.adopt(out, "ne")
		_ = out.Close()
		peer.expect("ne record")
		_, err := out.Write([]byte("late"))
		require.ErrorIs(t, err, net.ErrClosed)
		peer.ping()
	})
}

func TestAdoptedInputOutlivesItsPeer(t *testing.T) {
	eachTransport(t, func(t *testing.T, o Options, e *callee) {
		var got string
		s := serve(t, o, hooks{data: func(_ *Conn, in []byte) int {
			got += string(in)
			return len(in)
		}})
		out, peer := e.connect()
		peer.send("last ")
		peer.send("words")
		require.NoError(t, peer.Close())
		client{out, t}.expect("l")
		assert.Same(t, s.adopt(out, "l"), receive(t, s.gone))
		assert.Equal(t, "last words", got)
	})
}

func TestAnAdoptedConnHasAddressesAndOptions(t *testing.T) {
	eachTransport(t, func(t *testing.T, o Options, e *callee) {
		s := serve(t, o, hooks{})
		out, peer := e.connect()
		require.NoError(t, out.SetReadDeadline(time.Now()))
		_, err := out.Read(make([]byte, 1))
		require.ErrorIs(t, err, os.ErrDeadlineExceeded)
		c := s.adopt(out, "")
		peer.ping()
		assert.Nil(t, c.Listener())
		assert.Equal(t, peer.LocalAddr().String(), c.RemoteAddr().String())
		assert.Equal(t, peer.RemoteAddr().String(), c.LocalAddr().String())

		after := func(change func(), level, name int) (value int) {
			s.do(func() {
				change()
				value, err = unix.GetsockoptInt(c.FD(), level, name)
			})
			require.NoError(t, err)
			return value
		}
		assert.Zero(t, after(func() { c.SetNoDelay(false) }, unix.IPPROTO_TCP, unix.TCP_NODELAY))
		assert.NotZero(t, after(func() { c.SetNoDelay(true) }, unix.IPPROTO_TCP, unix.TCP_NODELAY))
		assert.Equal(t, 300, after(func() { c.SetKeepAlive(300 * time.Second) }, unix.IPPROTO_TCP, tcpKeepIdle))
	})
}

func TestOutboundCloseInterruptsAndAdoptThenFails(t *testing.T) {
	eachTransport(t, func(t *testing.T, o Options, e *callee) {
		s := newServer(t, o, hooks{})
		out, peer := e.connect()
		ended := make(chan error, 2)
		go func() {
			_, err := out.Read(make([]byte, 1))
			ended <- err
		}()
		go func() {
			_, err := out.Write(make([]byte, 32<<20))
			ended <- err
		}()
		peer.expect("\x00")
		require.NoError(t, out.Close())
		require.ErrorIs(t, receive(t, ended), net.ErrClosed)
		require.ErrorIs(t, receive(t, ended), net.ErrClosed)
		_, err := s.Adopt(out, []byte("unread"))
		require.ErrorIs(t, err, net.ErrClosed)
		assert.Zero(t, s.held)
	})
}

func TestOutboundConnectionsLeaveNothingBehind(t *testing.T) {
	eachTransport(t, func(t *testing.T, o Options, e *callee) {
		goroutines, descriptors := runtime.NumGoroutine(), openDescriptors()
		s := serve(t, o, hooks{})
		first, closedByConn := e.connect()
		second, closedByLoop := e.connect()
		third, refused := e.connect()
		s.do(s.adopt(first, "").Close)
		s.adopt(second, "")
		s.halt()
		s.Close()
		_, err := s.Adopt(third, nil)
		require.ErrorIs(t, err, net.ErrClosed)
		for _, peer := range []client{closedByConn, closedByLoop, refused} {
			peer.expectEOF()
			_ = peer.Close()
		}
		assert.Equal(t, descriptors, openDescriptors())
		eventually(t, func() bool { return runtime.NumGoroutine() <= goroutines })
	})
}

func TestDialVerifiesThePeer(t *testing.T) {
	e := newCallee(t, tls.VersionTLS13)
	e.client.ServerName = ""
	e.connect()
	assert.Empty(t, e.client.ServerName, "the caller's config was changed")

	e.client = testkit.NewAuthority(t).ClientConfig()
	_, _, err := e.call()
	var untrusted *tls.CertificateVerificationError
	require.ErrorAs(t, err, &untrusted)
}

func TestDialGivesUpOnASilentPeer(t *testing.T) {
	const wait = 20 * time.Millisecond
	e := newCallee(t, tls.VersionTLS13)
	descriptors := openDescriptors()
	_, err := Dial(t.Context(), &net.Dialer{Timeout: wait}, e.ln.Addr().String(), e.client)
	require.ErrorIs(t, err, context.DeadlineExceeded)
	_, err = Dial(t.Context(), &net.Dialer{Timeout: time.Hour, Deadline: time.Now().Add(wait)}, e.ln.Addr().String(), e.client)
	require.ErrorIs(t, err, context.DeadlineExceeded)

	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(wait, cancel)
	_, err = Dial(ctx, nil, e.ln.Addr().String(), e.client)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, descriptors, openDescriptors())
}
