// Package servertest runs a real server inside a test.
package servertest

import (
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/server"
	"gyre/internal/testkit"
)

// Server is a server on a free loopback port. It stops when its test ends.
type Server struct {
	Addr string
	Dir  string

	t      testing.TB
	offset atomic.Int64 // of the server's clock
}

// Start starts a server with the given command-line flags. DEBUG is enabled.
func Start(t testing.TB, args ...string) *Server { return start(t, time.Now, args) }

// StartFrozen is Start with a clock that only Advance moves. It starts at Epoch.
func StartFrozen(t testing.TB, args ...string) *Server {
	return start(t, func() time.Time { return time.Unix(Epoch, 0) }, args)
}

// Epoch is the Unix time at which a frozen clock starts.
const Epoch = 2_000_000_000

func start(t testing.TB, now func() time.Time, args []string) *Server {
	t.Helper()
	ts := &Server{t: t}
	defaults := []string{"--bind", "127.0.0.1", "--dir", t.TempDir(), "--save", "", "--loglevel", "warning", "--enable-debug-command", "yes"}
	cfg, err := config.Load(append(defaults, args...), nil)
	require.NoError(t, err)
	ts.Dir = cfg.Dir
	s, err := server.New(cfg, server.Options{
		Log:     logging.New(t.Output()),
		AnyPort: cfg.Port == config.Default().Port,
		Now:     func() time.Time { return now().Add(time.Duration(ts.offset.Load())) },
	})
	require.NoError(t, err)
	ts.Addr = s.Addr().String()

	done := make(chan error)
	go func() { done <- s.Run() }()
	t.Cleanup(func() {
		s.Shutdown("the test has ended", "nosave", "force")
		assert.NoError(t, <-done)
		s.Close()
	})
	return ts
}

// Starter starts a server with the given flags, on a driver already chosen.
type Starter func(args ...string) *Server

// OnEachDriver runs a test once for each event driver that the system has.
func OnEachDriver(t *testing.T, test func(*testing.T, Starter)) {
	drivers := []string{"evio"}
	if runtime.GOOS == "linux" {
		drivers = append(drivers, "epoll")
	}
	for _, driver := range drivers {
		t.Run(driver, func(t *testing.T) {
			test(t, func(args ...string) *Server { return Start(t, append(args, "--event-driver", driver)...) })
		})
	}
}

// Dial connects a new client.
func (s *Server) Dial() *testkit.Client { return testkit.Dial(s.t, s.Addr) }

// Advance moves the server's clock forward.
func (s *Server) Advance(d time.Duration) { s.offset.Add(int64(d)) }
