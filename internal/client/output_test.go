package client_test

import (
	"io"
	"net"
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

func dial(t *testing.T, addr string) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", addr)
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(20*time.Second)))
	return conn
}

// flood sends requests from a client that the server may close at any point.
func flood(t *testing.T, addr, requests string, reads bool) {
	t.Helper()
	conn := dial(t, addr)
	if reads {
		go func() { _, _ = io.Copy(io.Discard, conn) }()
	}
	_, _ = io.WriteString(conn, requests)
}

func TestOutputLimitComesBeforeEviction(t *testing.T) {
	s := servertest.Start(t, "--maxmemory-clients", "2mb", "--client-output-buffer-limit", "normal 1mb 0 0")
	c, reader := s.Dial(), s.Dial()
	c.Run("SETRANGE large 4000000 x")
	reader.Run("MULTI\nGET large\nSET after 1")
	reader.Send("EXEC")
	reader.ExpectClosed()
	c.Run(`GET after => "1"`)
	assert.Equal(t, "1", c.Info("client_output_buffer_limit_disconnections"))
	assert.Equal(t, "0", c.Info("evicted_clients"))
}

func TestOutputLimitIsExactAboveOrdinaryReplies(t *testing.T) {
	c := servertest.Start(t, "--client-output-buffer-limit", "normal 100 0 0").Dial()
	assert.Len(t, c.Do("ECHO", strings.Repeat("x", 10_000)).Text, 10_000)
	c.Run(`CONFIG SET client-output-buffer-limit "normal 100000 0 0"`)
	assert.Len(t, c.Do("ECHO", strings.Repeat("x", 99_900)).Text, 99_900)
	c.Send("ECHO", strings.Repeat("x", 100_000))
	c.ExpectClosed()
}

func allocatedBy(work func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestLimitsStopAReplyThatHasNoNaturalEnd(t *testing.T) {
	for _, limit := range [][]string{{"--client-output-buffer-limit", "normal 1mb 0 0"}, {"--maxmemory-clients", "1mb"}} {
		c := servertest.Start(t, limit...).Dial()
		c.Run("HSET h a b")
		assert.Less(t, allocatedBy(func() {
			c.Send("HRANDFIELD", "h", "-50000000")
			c.ExpectClosed()
		}), 16<<20, limit)
	}
}

// Every copy of a reply needs a buffer, so what is allocated bounds what is copied.
func TestLargeRepliesAreCopiedLittle(t *testing.T) {
	const size = 15 << 20
	s := servertest.Start(t)
	c, reader := s.Dial(), dial(t, s.Addr)
	c.Run("SETRANGE string " + strconv.Itoa(size) + " x")
	for range size >> 16 {
		c.Do("RPUSH", "list", strings.Repeat("x", 1<<16))
	}
	for request, most := range map[string]int{"GET string": size + size/10, "LRANGE list 0 -1": 3 * size} {
		assert.Less(t, allocatedBy(func() {
			_, err := io.WriteString(reader, request+"\r\n")
			require.NoError(t, err)
			_, err = io.CopyN(io.Discard, reader, size)
			require.NoError(t, err)
		}), most, request)
	}
}

const (
	valueSize = 1 << 20
	gets      = 80
)

// lag has a client ask for much more than the allowance, and then make a change.
func lag(s *servertest.Server) (control, slow *testkit.Client) {
	control, slow = s.Dial(), named(s, "slow")
	control.Run("SETRANGE large " + strconv.Itoa(valueSize-1) + " x")
	slow.Write(strings.Repeat("GET large\r\n", gets) + "INCR done\r\n")
	return control, slow
}

func awaitHeld(t *testing.T, control *testkit.Client) {
	t.Helper()
	testkit.Await(t, "output to pile up", func() bool { return sum(t, control, "slow", "omem") > 8<<20 })
	for range 2 * gets { // A client that is not held runs at least one request in each turn.
		control.Run("EXISTS done => 0")
	}
	assert.Less(t, number(t, control.Info("mem_clients_normal")), 20<<20)
}

func awaitDone(t *testing.T, control *testkit.Client) {
	t.Helper()
	testkit.Await(t, "the last request to run", func() bool { return control.Do("EXISTS", "done").Int == 1 })
}

func TestASlowReaderIsHeldBackAndLosesNothing(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		control, slow := lag(start("--maxmemory", "64mb"))
		awaitHeld(t, control)
		for range gets {
			require.Len(t, slow.Read().Text, valueSize)
		}
		assert.EqualValues(t, 1, slow.Read().Int)
	})
}

func TestAHeldClientThatLeavesHasItsRequestsRun(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		for _, leave := range []func(*testkit.Client){(*testkit.Client).Close, (*testkit.Client).CloseWrite} {
			control, slow := lag(start("--maxmemory", "64mb"))
			awaitHeld(t, control)
			leave(slow)
			awaitDone(t, control)
			control.AwaitInfo("connected_clients", "1")
		}
	})
}

func TestAHeldClientCanWriteItsWholePipeline(t *testing.T) {
	const sets = 400
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		for _, queryLimit := range []string{"1gb", "2mb"} {
			control, slow := lag(start("--maxmemory", "64mb", "--client-query-buffer-limit", queryLimit))
			if queryLimit == "2mb" && control.Info("multiplexing_api") == "evio" {
				continue // It reads on through any backlog, so a fast writer can pass a low limit, held or not.
			}
			awaitHeld(t, control)
			for range sets {
				slow.Send("SET", "k", strings.Repeat("v", 60_000))
			}
			for range gets + 1 {
				slow.Read()
			}
			for range sets {
				require.Equal(t, "OK", string(slow.Read().Text))
			}
		}
	})
}

func TestNobodyIsHeldWithoutMaxmemoryOrWithAnotherLimit(t *testing.T) {
	for _, args := range [][]string{
		{},
		{"--maxmemory", "64mb", "--maxmemory-clients", "1gb"},
		{"--maxmemory", "64mb", "--client-output-buffer-limit", "normal 1gb 0 0"},
	} {
		control, _ := lag(servertest.Start(t, args...))
		awaitDone(t, control)
		assert.Equal(t, "0", control.Info("evicted_keys"))
	}
}
