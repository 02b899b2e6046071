// Package servertest runs a real server inside a test.
package servertest

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/server"
	"gyre/internal/testkit"
	"gyre/persist/disk"
)

const patience = 10 * time.Second

// Server is a server on a free loopback port. It stops when its test ends.
type Server struct {
	Addr string
	Dir  string

	t       testing.TB
	options Options
	args    []string
	offset  *atomic.Int64 // of the server's clock

	server  *server.Server
	exited  chan struct{}
	result  error // of Run, once exited is closed
	awaited bool  // so the result is the test's to judge
}

// Options are what a test can choose besides flags.
type Options struct {
	// Frozen gives a clock that starts at Epoch, and that only Advance moves.
	Frozen bool
	// Files, if not nil, replaces the file system.
	Files disk.FS
}

// Epoch is the Unix time at which a frozen clock starts.
const Epoch = 2_000_000_000

// Start starts a server with the given command-line flags. DEBUG is enabled.
func Start(t testing.TB, args ...string) *Server { return StartWith(t, Options{}, args...) }

// StartFrozen is Start with a frozen clock.
func StartFrozen(t testing.TB, args ...string) *Server {
	return StartWith(t, Options{Frozen: true}, args...)
}

// StartWith is Start with options. It does not wait for the data to load.
func StartWith(t testing.TB, options Options, args ...string) *Server {
	t.Helper()
	defaults := []string{"--bind", "127.0.0.1", "--save", "", "--loglevel", "warning", "--enable-debug-command", "yes"}
	if !slices.Contains(args, "--dir") {
		defaults = append(defaults, "--dir", t.TempDir())
	}
	if len(args) > 0 && !strings.HasPrefix(args[0], "-") { // A config file comes before all flags.
		defaults, args = slices.Insert(defaults, 0, args[0]), args[1:]
	}
	s := &Server{t: t, options: options, args: append(defaults, args...), offset: new(atomic.Int64)}
	return s.launch()
}

// Restart stops the server as SHUTDOWN NOSAVE NOW FORCE does, and returns another
// with the same folder, clock and flags, and these flags after them.
func (s *Server) Restart(args ...string) *Server {
	s.t.Helper()
	s.Stop()
	next := &Server{t: s.t, options: s.options, args: slices.Concat(s.args, args), offset: s.offset}
	return next.launch()
}

func (s *Server) launch() *Server {
	s.t.Helper()
	cfg, err := config.Load(s.args, nil)
	require.NoError(s.t, err)
	s.Dir, s.exited = cfg.Dir, make(chan struct{})
	s.server, err = server.New(cfg, server.Options{
		Log: logging.New(s.t.Output()), AnyPort: cfg.Port == config.Default().Port, Now: s.now, Files: s.options.Files,
	})
	require.NoError(s.t, err)
	s.Addr = s.server.Addr().String()
	go func() {
		defer close(s.exited)
		s.result = s.server.Run()
		s.server.Close()
	}()
	s.t.Cleanup(s.Stop)
	return s
}

func (s *Server) now() time.Time {
	start := time.Unix(Epoch, 0)
	if !s.options.Frozen {
		start = time.Now()
	}
	return start.Add(time.Duration(s.offset.Load()))
}

// Stop ends the server, if it still runs, as SHUTDOWN NOSAVE NOW FORCE does.
func (s *Server) Stop() {
	s.t.Helper()
	if !s.awaited {
		s.server.Shutdown("the test is done with it", "nosave", "now", "force")
		assert.NoError(s.t, s.Wait())
	}
}

// Wait waits for the server to end, and returns the error that ended it, if any.
func (s *Server) Wait() error {
	s.t.Helper()
	select {
	case <-s.exited:
	case <-time.After(patience):
		require.FailNow(s.t, "the server did not end")
	}
	s.awaited = true
	return s.result
}

// Loaded waits until the server has its data, or returns why it could not start.
func (s *Server) Loaded() (err error) {
	s.t.Helper()
	testkit.Await(s.t, "the data to load", func() bool {
		select {
		case <-s.exited:
			err = s.Wait()
			return true
		default:
			return testkit.Answers(s.Addr)
		}
	})
	return err
}

// Signal acts as if the server's process had been sent a signal.
func (s *Server) Signal(signal os.Signal) { s.server.Signal(signal) }

// Starter starts a server with the given flags, on a driver already chosen.
type Starter func(args ...string) *Server

// Drivers returns the event drivers that the system has.
func Drivers() []string {
	if runtime.GOOS == "linux" {
		return []string{"evio", "epoll"}
	}
	return []string{"evio"}
}

// OnEachDriver runs a test once for each event driver that the system has.
func OnEachDriver(t *testing.T, test func(*testing.T, Starter)) {
	for _, driver := range Drivers() {
		t.Run(driver, func(t *testing.T) {
			test(t, func(args ...string) *Server { return Start(t, append(args, "--event-driver", driver)...) })
		})
	}
}

// Dial connects a new client.
func (s *Server) Dial() *testkit.Client { return testkit.Dial(s.t, s.Addr) }

// Advance moves the server's clock forward.
func (s *Server) Advance(d time.Duration) { s.offset.Add(int64(d)) }
