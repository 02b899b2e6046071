package eventloop

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

const (
	limitedEnv      = "EVENTLOOP_TEST_LIMITED"
	descriptorLimit = 40
)

// serveLimited is the child's side: an echo server with few descriptors. For
// each line on standard input it prints its counts of turns and warnings.
func serveLimited(t *testing.T, o Options, path string) {
	require.NoError(t, unix.Setrlimit(unix.RLIMIT_NOFILE, &unix.Rlimit{Cur: descriptorLimit, Max: descriptorLimit}))
	warnings := 0
	o.Warn = func(error) { warnings++ }
	s := newServer(t, o, hooks{})
	_, err := s.Listen("unix", path, 128)
	require.NoError(t, err)
	require.NoError(t, os.Chmod(path, 0o600))
	go func() {
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			s.Post(func() { fmt.Println(s.turn, warnings) })
		}
		s.Post(s.Stop)
	}()
	require.NoError(t, s.Run())
}

// startLimited runs serveLimited in a child, and returns a way to get its counts.
func startLimited(t *testing.T, path string) (counts func() (turns, warnings int)) {
	t.Helper()
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=1m")
	child.Env = append(os.Environ(), limitedEnv+"="+path, "GORACE=atexit_sleep_ms=0")
	child.Stderr = os.Stderr
	stdin, err := child.StdinPipe()
	require.NoError(t, err)
	stdout, err := child.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, child.Start())
	t.Cleanup(func() {
		assert.NoError(t, stdin.Close())
		report, _ := io.ReadAll(stdout)
		assert.NoError(t, child.Wait(), "%s", report)
	})
	return func() (turns, warnings int) {
		_, err := fmt.Fprintln(stdin)
		require.NoError(t, err)
		_, err = fmt.Fscanln(stdout, &turns, &warnings)
		require.NoError(t, err)
		return turns, warnings
	}
}

// tryConnect returns a connection, if it can, and whether it was served in time.
func tryConnect(t *testing.T, path string, wait time.Duration) (_ net.Conn, served bool) {
	t.Helper()
	conn, err := net.Dial("unix", path)
	if err != nil {
		return nil, false
	}
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(wait)))
	if _, err = conn.Write([]byte{1}); err == nil {
		_, err = conn.Read(make([]byte, 1))
	}
	require.NoError(t, conn.SetDeadline(time.Now().Add(patient)))
	return conn, err == nil
}

func TestDescriptorLimit(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		if path := os.Getenv(limitedEnv); path != "" {
			serveLimited(t, o, path)
			return
		}
		path := socketPath(t)
		counts := startLimited(t, path)
		counts()
		var clients []client
		for range 5 {
			conn, served := tryConnect(t, path, patient)
			require.True(t, served)
			clients = append(clients, client{conn, t})
		}
		var flood []net.Conn
		for range 2 * descriptorLimit {
			if conn, err := net.Dial("unix", path); err == nil {
				flood = append(flood, conn)
			}
		}
		eventually(t, func() bool {
			_, warnings := counts()
			return warnings > 0
		})

		before, _ := counts()
		time.Sleep(2 * acceptPause)
		after, warnings := counts()
		assert.Less(t, after-before, 3*descriptorLimit, "the loop spins")
		assert.Less(t, warnings, 5)
		for _, c := range clients {
			c.ping()
		}

		for _, conn := range flood {
			require.NoError(t, conn.Close())
		}
		eventually(t, func() bool {
			_, served := tryConnect(t, path, time.Second)
			return served
		})
		for _, c := range clients {
			c.ping()
		}
		file, err := os.Stat(path)
		require.NoError(t, err)
		assert.Equal(t, os.FileMode(0o600), file.Mode().Perm())
	})
}
