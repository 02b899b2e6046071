package metrics_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/metrics"
	"gyre/internal/server"
	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// peer is a connection that is kept open.
type peer struct{ net.Conn }

func (s site) connect(t *testing.T) peer {
	conn, err := net.Dial("tcp", string(s))
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(30*time.Second)))
	return peer{conn}
}

func (p peer) send(t *testing.T, request string) (status int) {
	t.Helper()
	fmt.Fprint(p, request)
	reply, err := http.ReadResponse(bufio.NewReader(p), nil)
	require.NoError(t, err)
	reply.Body.Close()
	return reply.StatusCode
}

func (p peer) probe(t *testing.T) peer {
	t.Helper()
	require.Equal(t, 200, p.send(t, "GET /healthz HTTP/1.1\r\nHost: gyre\r\n\r\n"))
	return p
}

func (p peer) expectClosed(t *testing.T) {
	t.Helper()
	_, err := p.Read(make([]byte, 1))
	require.ErrorIs(t, err, io.EOF)
}

func (s site) expectRefused(t *testing.T) {
	t.Helper()
	assert.Contains(t, s.get("/healthz"), "connection refused")
}

func takenPort(t *testing.T) string {
	ln, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { ln.Close() })
	return fmt.Sprint(ln.Addr().(*net.TCPAddr).Port)
}

func TestConfigSetMovesThePort(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		c := s.Dial()
		first, firstPort := freeSite(t)
		c.Run("CONFIG SET metrics-port " + firstPort)
		old := first.connect(t).probe(t)
		c.Run("CONFIG SET timeout 100")
		old.probe(t)

		second, secondPort := freeSite(t)
		c.Run("CONFIG SET metrics-port " + secondPort)
		old.expectClosed(t)
		first.expectRefused(t)
		assert.Equal(t, "200 ok", second.get("/healthz"))

		_, port, _ := strings.Cut(s.Addr, ":")
		for _, taken := range []string{takenPort(t), port} {
			c.Run("CONFIG SET metrics-port " + taken + " => -ERR CONFIG SET failed (possibly related to argument 'metrics-port') - Unable to listen...")
			c.Run("CONFIG SET metrics-port " + firstPort + " port " + takenPort(t) + " => -ERR CONFIG SET failed (possibly related to argument 'port')...")
			c.Run(`CONFIG GET metrics-port => ["metrics-port" "` + secondPort + `"]`)
			assert.Equal(t, "200 ok", second.get("/healthz"))
		}

		c.Run("CONFIG SET port " + secondPort + " metrics-port " + port)
		assert.True(t, testkit.Answers(string(second)))
		assert.Equal(t, "200 ok", site(s.Addr).get("/healthz"))
		c.Run("CONFIG SET metrics-port 0")
		site(s.Addr).expectRefused(t)
	})
}

func TestPortFollowsBind(t *testing.T) {
	g := start(t)
	other := site(strings.Replace(string(g.site), "127.0.0.1", "127.0.0.2", 1))
	squatter, err := net.Listen("tcp", string(other))
	if err != nil {
		t.Skip("no second loopback address:", err)
	}
	g.Run(`CONFIG SET bind "127.0.0.1 127.0.0.2" => -ERR CONFIG SET failed (possibly related to argument 'bind')...`)
	assert.Equal(t, "200 ok", g.get("/healthz"))
	assert.True(t, testkit.Answers(g.Addr))

	squatter.Close()
	g.Run("CONFIG SET bind 127.0.0.2")
	assert.Equal(t, "200 ok", other.get("/healthz"))
	g.expectRefused(t)
}

func TestTakenPortStopsStartUp(t *testing.T) {
	port := takenPort(t)
	cfg, err := config.Load([]string{"--bind", "127.0.0.1", "--dir", t.TempDir(), "--metrics-port", port}, nil)
	require.NoError(t, err)
	_, err = server.New(cfg, server.Options{Log: logging.New(t.Output()), AnyPort: true})
	assert.ErrorIs(t, err, syscall.EADDRINUSE)
	assert.Regexp(t, "^metrics-port: .*127.0.0.1:"+port, err)
}

func TestIdlePeersGiveWayToNewOnes(t *testing.T) {
	g := start(t)
	var peers []peer
	for range metrics.MaxConnections {
		peers = append(peers, g.connect(t).probe(t))
	}
	peers[0].probe(t)
	g.connect(t).probe(t)
	peers[1].expectClosed(t)
	peers[0].probe(t)
	peers[2].probe(t)
}

func TestBadRequestsGetAnError(t *testing.T) {
	g := start(t)
	assert.Equal(t, 400, g.connect(t).send(t, "*1\r\n$4\r\nPING\r\n"))
	assert.Equal(t, 431, g.connect(t).send(t, "GET /"+strings.Repeat("a", 32<<10)+" HTTP/1.1\r\n\r\n"))
	assert.Equal(t, "200 ok", g.get("/healthz"))
}

func descriptors() (open int) {
	for fd := range 1024 {
		if _, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err == nil {
			open++
		}
	}
	return open
}

func TestCloseReturnsEverything(t *testing.T) {
	site, port := freeSite(t)
	goroutines, open := runtime.NumGoroutine(), descriptors()
	s := servertest.Start(t, "--metrics-port", port)
	halfway := site.connect(t)
	fmt.Fprint(halfway, "GET /metr")
	idle := site.connect(t).probe(t)
	s.Stop()
	assert.LessOrEqual(t, descriptors(), open+2, "only the peers' ends are left")
	idle.expectClosed(t)
	site.expectRefused(t)
	testkit.Await(t, "the goroutines to end", func() bool { return runtime.NumGoroutine() <= goroutines })
}

func TestCloseEndsARequestThatWaitsForTheLoop(t *testing.T) {
	asked := make(chan struct{})
	s := metrics.New(metrics.Host{Log: logging.New(t.Output()), Post: func(func()) { close(asked) }})
	s.Handler(time.Hour)
	ln, err := s.Listen("tcp4", "127.0.0.1:0")
	require.NoError(t, err)
	// With a body unread, package http does not notice that a connection has ended.
	fmt.Fprint(site(ln.Addr().String()).connect(t), "GET /healthz HTTP/1.1\r\nHost: gyre\r\nContent-Length: 9\r\n\r\n")
	<-asked
	closed := make(chan struct{})
	go func() { s.Close(); close(closed) }()
	select {
	case <-closed:
	case <-time.After(30 * time.Second):
		require.Fail(t, "Close still waits")
	}
}
