package server_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func dialRaw(t *testing.T, addr string) net.Conn {
	conn, err := net.Dial("tcp", addr)
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	return conn
}

func TestProtocolErrorClosesOnlyItsConnection(t *testing.T) {
	overLimit := strings.Repeat("1", 64<<10+1)
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start("--proto-max-bulk-len", "1mb")
		bystander := s.Dial()
		for _, tc := range []struct{ input, want string }{
			{"*x\r\n", "invalid multibulk length"},
			{"*3000000000\r\n", "invalid multibulk length"},
			{"*1\r\n$x\r\n", "invalid bulk length"},
			{"*1\r\n$-1\r\n", "invalid bulk length"},
			{"*1\r\n$1048577\r\n", "invalid bulk length"},
			{"*1\r\n:1\r\n", "expected '$', got ':'"},
			{"*1\r\n\r\n", "expected '$', got ' '"},
			{"SET k \"open\r\nDEL n\r\n", "unbalanced quotes in request"},
			{overLimit, "too big inline request"},
			{"*" + overLimit, "too big mbulk count string"},
			{"*1\r\n$" + overLimit, "too big bulk count string"},
		} {
			c := s.Dial()
			c.Write("SET n 1\r\n" + tc.input)
			c.Run("=> +OK\n=> -ERR Protocol error: " + tc.want)
			c.ExpectClosed()
			bystander.Run(`GETDEL n => "1"`)
		}
	})
}

func TestEmptyRequestsAreSkipped(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Write("\r\n\n  \r\n*0\r\n*-1\r\nECHO 'a b'\n")
	c.Run(`=> "a b"`)
}

func TestLimitsAreTighterBeforeAuth(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start("--requirepass", "secret")
		for input, want := range map[string]string{"*11\r\n": "multibulk", "*1\r\n$16385\r\n": "bulk"} {
			c := s.Dial()
			c.Write(input)
			c.Run("=> -ERR Protocol error: unauthenticated " + want + " length")
			c.ExpectClosed()
		}
		// The limits lift at once, even for requests that came in the same packet as AUTH.
		c := s.Dial()
		c.Write("AUTH secret\r\n*11\r\n$3\r\nDEL\r\n" + strings.Repeat("$1\r\nk\r\n", 10))
		c.Run("=> +OK\n=> 0\nRESET => +RESET")
		c.Write("*11\r\n")
		c.Run("=> -ERR Protocol error: unauthenticated multibulk length")
	})
}

func TestBulkLimitAppliesToConnectedClients(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run(`
		CONFIG SET proto-max-bulk-len 1mb
		SETRANGE k 1048575 x => 1048576
		APPEND k x           => -ERR string exceeds maximum allowed size (proto-max-bulk-len)
		STRLEN k             => 1048576`)
	c.Write("*1\r\n$1048577\r\n")
	c.Run("=> -ERR Protocol error: invalid bulk length")
}

func TestQueryBufferLimit(t *testing.T) {
	const size = 4 << 20
	inputs := map[string]string{
		"one argument": fmt.Sprintf("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$%d\r\n%s\r\n", size, strings.Repeat("x", size)),
		// Redis counts only the argument it is reading; Gyre counts the whole unfinished request.
		"many arguments": "*9999\r\n" + strings.Repeat("$1024\r\n"+strings.Repeat("x", 1024)+"\r\n", size/1024),
	}
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start("--client-query-buffer-limit", "1mb")
		for name, input := range inputs {
			conn := dialRaw(t, s.Addr)
			require.NoError(t, conn.SetDeadline(time.Now().Add(5*time.Second)))
			_, _ = io.WriteString(conn, input) // the server may close before all is written
			_, err := io.Copy(io.Discard, conn)
			assert.NotErrorIs(t, err, os.ErrDeadlineExceeded, "%s: the connection stayed open", name)
			s.Dial().Run("EXISTS k => 0")
		}
	})
}

func TestHeadersReserveNoMemory(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for _, header := range []string{"*2000000000\r\n$1\r\nx\r\n", "*1\r\n$500000000\r\nx"} {
			c := s.Dial()
			c.Write("PING\r\n" + header)
			c.Run("=> +PONG")
			c.Write("$")
		}
		s.Dial().Run("PING\nPING")
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(32<<20))
	})
}

func TestGlobIsNotExponential(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run("SET " + strings.Repeat("a", 200) + " 1")
	pattern := strings.Repeat("a*", 50) + "b"
	c.Run("KEYS " + pattern + " => []\nSCAN 0 COUNT 1000 MATCH " + pattern + ` => ["0" []]`)
}

func TestClientTextCannotForgeAReply(t *testing.T) {
	c := servertest.Start(t).Dial()
	for _, prefix := range []string{"", "CLIENT", "CONFIG", "OBJECT", "COMMAND", "HELLO 2", "EXPIRE k 1", "CONFIG SET timeout"} {
		assert.Regexp(t, `^-ERR [^\r\n]*$`, c.Line(prefix+` "x\r\n+FORGED"`))
		c.Run(`ECHO next => "next"`)
	}
}

func TestRequestCutShortHasNoEffect(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		c, observer := s.Dial(), s.Dial()
		c.Write("SET whole 1\r\n*3\r\n$3\r\nSET\r\n$4\r\npart\r\n$2\r\n1")
		c.Run("=> +OK")
		c.Close()
		awaitInfo(t, observer, "connected_clients", "1")
		observer.Run(`KEYS * => ["whole"]`)
	})
}

func TestLongPipelineWrittenBeforeAnyRead(t *testing.T) {
	requests := 1_000_000
	if testing.Short() {
		requests = 100_000
	}
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		conn := dialRaw(t, s.Addr)
		_, err := io.WriteString(conn, strings.Repeat("*2\r\n$4\r\nINCR\r\n$1\r\nn\r\n", requests))
		require.NoError(t, err)
		s.Dial().Run("PING => +PONG")
		replies := bufio.NewScanner(conn)
		for i := 1; i <= requests; i++ {
			if !replies.Scan() || replies.Text() != ":"+strconv.Itoa(i) {
				t.Fatalf("reply %d is %q, error %v", i, replies.Text(), replies.Err())
			}
		}
	})
}

// awaitInfo waits for a field of INFO to have a value.
func awaitInfo(t *testing.T, c *testkit.Client, field, want string) {
	t.Helper()
	for deadline := time.Now().Add(5 * time.Second); c.Info(field) != want && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	require.Equal(t, want, c.Info(field), field)
}
