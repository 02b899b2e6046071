package testkit

import (
	"bufio"
	"cmp"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Process is a running redis-server or gyre-server.
type Process struct {
	Addr string // "127.0.0.1:port"
	Port int
	Dir  string // the server's working directory

	t       testing.TB
	cmd     *exec.Cmd
	logPath string
	exited  chan struct{}
}

// FreePort returns a loopback TCP port that was free a moment ago.
func FreePort(t testing.TB) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// StartRedis starts the real Redis, with no automatic snapshots. The environment
// variable GYRE_ORACLE may name a binary to use instead of redis-server.
func StartRedis(t testing.TB, args ...string) *Process {
	t.Helper()
	name := cmp.Or(os.Getenv("GYRE_ORACLE"), "redis-server")
	return StartProcess(t, Program(t, name), withDefaults(args, "--save", "")...)
}

// StartProcess starts a server that takes redis-server's arguments and waits until it answers.
// It gets a free loopback port and a new directory, unless args have --port or --dir.
// The first argument may be a configuration file.
func StartProcess(t testing.TB, path string, args ...string) *Process {
	t.Helper()
	for attempt := 1; ; attempt++ {
		port := strconv.Itoa(FreePort(t))
		p := launch(t, path, withDefaults(args, "--bind", "127.0.0.1", "--port", port, "--dir", t.TempDir()))
		if p.awaitReady() {
			return p
		}
		// Another process may take the port before the server binds it.
		if attempt == 3 || !strings.Contains(p.Log(), "already in use") {
			require.FailNow(t, "the server did not start", "%s\n%s", p.cmd, p.Log())
		}
	}
}

// withDefaults appends each flag and value pair whose flag args lack.
func withDefaults(args []string, pairs ...string) []string {
	for pair := range slices.Chunk(pairs, 2) {
		if !slices.Contains(args, pair[0]) {
			args = slices.Concat(args, pair)
		}
	}
	return args
}

func launch(t testing.TB, path string, args []string) *Process {
	t.Helper()
	valueOf := func(flag string) string { return args[slices.Index(args, flag)+1] }
	port, err := strconv.Atoi(valueOf("--port"))
	require.NoError(t, err)
	log, err := os.Create(filepath.Join(t.TempDir(), "output"))
	require.NoError(t, err)
	defer log.Close()

	p := &Process{
		Addr: "127.0.0.1:" + valueOf("--port"), Port: port, Dir: valueOf("--dir"),
		t: t, cmd: exec.Command(path, args...), logPath: log.Name(), exited: make(chan struct{}),
	}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.SysProcAttr = log, log, childAttributes()
	started := make(chan error)
	go p.supervise(started)
	require.NoError(t, <-started)
	t.Cleanup(p.Kill)
	return p
}

func (p *Process) supervise(started chan<- error) {
	// The parent-death signal follows the thread that forked, so that thread must outlive the child.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer close(p.exited)
	err := p.cmd.Start()
	started <- err
	if err == nil {
		_ = p.cmd.Wait() // Wait reports the outcome from ProcessState
	}
}

// awaitReady reports whether the server came to answer before it exited or time ran out.
func (p *Process) awaitReady() bool {
	deadline := time.After(timeout)
	for !Answers(p.Addr) {
		select {
		case <-p.exited:
			return false
		case <-deadline:
			return false
		case <-time.After(2 * time.Millisecond):
		}
	}
	return true
}

// Answers reports whether a server is ready. Any reply but LOADING will do,
// since it may want a password.
func Answers(addr string) bool {
	conn, err := net.DialTimeout(networkOf(addr), addr, time.Second)
	if err != nil {
		return false
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(time.Second))
	_, _ = io.WriteString(conn, "PING\r\n") // a failure shows in the read
	reply, err := bufio.NewReader(conn).ReadString('\n')
	return err == nil && (reply == "+PONG\r\n" || reply[0] == '-' && !strings.HasPrefix(reply, "-LOADING"))
}

// Log returns what the server has written to standard output and standard error so far.
func (p *Process) Log() string {
	p.t.Helper()
	text, err := os.ReadFile(p.logPath)
	require.NoError(p.t, err)
	return string(text)
}

// Signal sends the server a signal.
func (p *Process) Signal(signal os.Signal) {
	p.t.Helper()
	require.NoError(p.t, p.cmd.Process.Signal(signal))
}

// Kill ends the server with SIGKILL, if it still runs, and waits until it is gone.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // it may have exited already
	<-p.exited
}

// Wait waits for the server to exit and returns its exit code, or -1 if a signal ended it.
func (p *Process) Wait() int {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(timeout):
		require.FailNow(p.t, "the server did not exit", p.Log())
	}
	return p.cmd.ProcessState.ExitCode()
}
