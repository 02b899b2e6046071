package eventloop

import (
	"bytes"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const patient = 10 * time.Second

func eachDriver(t *testing.T, test func(t *testing.T, o Options)) {
	t.Helper()
	if runtime.GOOS == "linux" {
		t.Run("epoll", func(t *testing.T) { test(t, Options{Driver: "epoll"}) })
		t.Run("dedicated", func(t *testing.T) { test(t, Options{Driver: "epoll", Dedicated: true}) })
	}
	t.Run("evio", func(t *testing.T) { test(t, Options{Driver: "evio"}) })
}

// hooks are the parts of a Handler that a test supplies. Without data, it echoes.
type hooks struct {
	open        func(c *Conn)
	data        func(c *Conn, in []byte) int
	closed      func(c *Conn)
	beforeWrite func()
}

// server is a running Loop whose Handler checks the order of its calls.
type server struct {
	*Loop
	t      *testing.T
	hooks  hooks
	ln     *Listener
	live   map[*Conn]bool
	opened chan *Conn
	gone   chan *Conn
	exited chan struct{}
	inData bool
}

func newServer(t *testing.T, o Options, h hooks) *server {
	t.Helper()
	s := &server{
		t: t, hooks: h, live: map[*Conn]bool{},
		opened: make(chan *Conn, 1024), gone: make(chan *Conn, 1024), exited: make(chan struct{}),
	}
	var err error
	s.Loop, err = New(s, o)
	require.NoError(t, err)
	t.Cleanup(func() {
		s.Close()
		assert.Empty(t, s.live, "connections that never got Closed")
	})
	return s
}

func serve(t *testing.T, o Options, h hooks) *server {
	t.Helper()
	return newServer(t, o, h).start("tcp4", "127.0.0.1:0")
}

func (s *server) start(network, address string) *server {
	s.t.Helper()
	var err error
	s.ln, err = s.Listen(network, address, 128)
	require.NoError(s.t, err)
	go func() {
		defer close(s.exited)
		assert.NoError(s.t, s.Run())
	}()
	s.t.Cleanup(s.halt)
	return s
}

func (s *server) halt() {
	s.Post(s.Stop)
	receive(s.t, s.exited)
}

func (s *server) Open(c *Conn) {
	s.live[c] = true
	if s.hooks.open != nil {
		s.hooks.open(c)
	}
	s.opened <- c
}

func (s *server) Data(c *Conn, in []byte) int {
	if !s.live[c] || len(in) == 0 || len(in) != c.Buffered() {
		s.t.Errorf("Data: open %v, %d bytes offered, %d buffered", s.live[c], len(in), c.Buffered())
	}
	s.inData = true
	defer func() { s.inData = false }()
	if s.hooks.data != nil {
		return s.hooks.data(c, in)
	}
	return echo(c, in)
}

func (s *server) Closed(c *Conn) {
	assert.True(s.t, s.live[c], "Closed called twice")
	assert.False(s.t, s.inData, "Closed called within Data")
	delete(s.live, c)
	if s.hooks.closed != nil {
		s.hooks.closed(c)
	}
	s.gone <- c
}

func (s *server) BeforeWrite() {
	if s.hooks.beforeWrite != nil {
		s.hooks.beforeWrite()
	}
}

// do runs fn on the loop and waits for it.
func (s *server) do(fn func()) {
	s.t.Helper()
	done := make(chan struct{})
	s.Post(func() {
		defer close(done)
		fn()
	})
	receive(s.t, done)
}

// until waits for cond, which runs on the loop.
func (s *server) until(cond func() bool) {
	s.t.Helper()
	eventually(s.t, func() (ok bool) {
		s.do(func() { ok = cond() })
		return ok
	})
}

// connect returns both ends of a new connection.
func (s *server) connect() (client, *Conn) {
	s.t.Helper()
	peer := dial(s.t, s.ln.Addr())
	return peer, receive(s.t, s.opened)
}

func echo(c *Conn, in []byte) int {
	c.Send(append(c.loop.Buffer(len(in)), in...))
	return len(in)
}

type client struct {
	net.Conn
	t *testing.T
}

func dial(t *testing.T, addr net.Addr) client {
	t.Helper()
	conn, err := net.Dial(addr.Network(), addr.String())
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(patient)))
	return client{conn, t}
}

func (c client) send(s string) {
	c.t.Helper()
	_, err := io.WriteString(c, s)
	require.NoError(c.t, err)
}

func (c client) expect(want string) {
	c.t.Helper()
	got := make([]byte, len(want))
	_, err := io.ReadFull(c, got)
	require.NoError(c.t, err)
	if len(want) < 100 {
		require.Equal(c.t, want, string(got))
	}
	require.True(c.t, bytes.Equal([]byte(want), got), "the bytes differ")
}

func (c client) ping() {
	c.t.Helper()
	c.send("ping")
	c.expect("ping")
}

func (c client) expectEOF() {
	c.t.Helper()
	_, err := c.Read(make([]byte, 1))
	require.ErrorIs(c.t, err, io.EOF)
}

func receive[T any](t *testing.T, ch <-chan T) T {
	t.Helper()
	select {
	case v := <-ch:
		return v
	case <-time.After(patient):
		require.FailNow(t, "timed out")
		panic("unreachable")
	}
}

// eventually is require.Eventually without the goroutines, which some tests count.
func eventually(t *testing.T, cond func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patient); !cond(); time.Sleep(time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "the condition never held")
	}
}

func noise(n int) string {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(b)
	return string(b)
}

// socketPath avoids t.TempDir, whose names can be too long for a socket.
func socketPath(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "loop") //nolint:usetesting // see above
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, os.RemoveAll(dir)) })
	return filepath.Join(dir, "s")
}
