package replication_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/resp"
)

const (
	scriptedID       = "0123456789012345678901234567890123456789"
	scriptedMark     = "markmarkmarkmarkmarkmarkmarkmarkmarkmark"
	scriptedOffset   = 1000
	scriptedPatience = 10 * time.Second
)

// scriptedPrimary is a primary that says only what its test tells it to.
type scriptedPrimary struct {
	t        *testing.T
	listener *net.TCPListener
}

// scriptedLink is one connection from a replica.
type scriptedLink struct {
	net.Conn
	t        *testing.T
	in       *bufio.Reader
	greeting []string // the requests before PSYNC
	psync    string
	offset   int
}

// scriptedPrimaryOf makes a client's server the replica of a new scripted primary.
func scriptedPrimaryOf(t *testing.T, replica *testkit.Client) *scriptedPrimary {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	replica.Run("REPLICAOF " + replicaTarget(listener.Addr().String()) + " => +OK")
	return &scriptedPrimary{t, listener}
}

// scriptedPair returns a replica with no keys, and the link that feeds it.
func scriptedPair(t *testing.T, flags ...string) (*testkit.Client, *scriptedLink) {
	c := servertest.Start(t, flags...).Dial()
	return c, scriptedPrimaryOf(t, c).sync(c)
}

func (p *scriptedPrimary) accept() *scriptedLink {
	p.t.Helper()
	require.NoError(p.t, p.listener.SetDeadline(time.Now().Add(scriptedPatience)))
	conn, err := p.listener.Accept()
	require.NoError(p.t, err)
	p.t.Cleanup(func() { conn.Close() })
	require.NoError(p.t, conn.SetDeadline(time.Now().Add(scriptedPatience)))
	return &scriptedLink{Conn: conn, t: p.t, in: bufio.NewReader(conn), offset: scriptedOffset}
}

// greet takes the next connection as far as PSYNC, which it leaves unanswered.
func (p *scriptedPrimary) greet() *scriptedLink {
	p.t.Helper()
	l := p.accept()
	for l.psync = l.request(); !strings.HasPrefix(l.psync, "PSYNC"); l.psync = l.request() {
		l.greeting = append(l.greeting, l.psync)
		l.write("+OK\r\n")
	}
	return l
}

// sync takes the next connection through a full sync of no keys.
func (p *scriptedPrimary) sync(replica *testkit.Client) *scriptedLink {
	p.t.Helper()
	l := p.greet()
	l.fullResync(scriptedSized("REDIS0009\xff" + strings.Repeat("\x00", 8)))
	replica.AwaitInfo("master_link_status", "up")
	return l
}

func (l *scriptedLink) request() string {
	l.t.Helper()
	for next, _ := l.in.Peek(1); string(next) == "\n"; next, _ = l.in.Peek(1) {
		_, _ = l.in.Discard(1)
	}
	request, err := resp.ReadValue(l.in)
	require.NoError(l.t, err)
	var words []string
	for _, word := range request.Elems {
		words = append(words, string(word.Text))
	}
	return strings.Join(words, " ")
}

func (l *scriptedLink) write(raw string) {
	l.t.Helper()
	_, err := io.WriteString(l, raw)
	require.NoError(l.t, err)
}

func (l *scriptedLink) fullResync(transfer string) {
	l.t.Helper()
	l.write(fmt.Sprintf("\n+FULLRESYNC %s %d\r\n\n%s", scriptedID, l.offset, transfer))
}

func (l *scriptedLink) send(commands ...string) {
	l.t.Helper()
	stream := scriptedStream(commands...)
	l.offset += len(stream)
	l.write(stream)
}

// apply sends commands, and waits until the replica acknowledges them.
func (l *scriptedLink) apply(commands ...string) {
	l.t.Helper()
	l.send(commands...)
	want := l.offset
	l.send("REPLCONF GETACK *")
	for acked := 0; acked < want; {
		_, err := fmt.Sscanf(l.request(), "REPLCONF ACK %d", &acked)
		require.NoError(l.t, err)
	}
}

// expectClosed waits for the replica to hang up.
func (l *scriptedLink) expectClosed() {
	l.t.Helper()
	_, err := io.Copy(io.Discard, l.in)
	require.NotErrorIs(l.t, err, os.ErrDeadlineExceeded)
}

func scriptedStream(commands ...string) string {
	var stream []byte
	for _, command := range commands {
		args, _ := resp.SplitLine([]byte(command))
		stream = resp.AppendCommand(stream, args...)
	}
	return string(stream)
}

func scriptedSized(snapshot string) string {
	return "$" + strconv.Itoa(len(snapshot)) + "\r\n" + snapshot
}

func scriptedMarked(snapshot string) string {
	return "$EOF:" + scriptedMark + "\r\n" + snapshot + scriptedMark
}

// scriptedSnapshot returns the RDB file of what a transcript writes.
func scriptedSnapshot(t *testing.T, transcript string) string {
	s := servertest.Start(t)
	defer s.Stop()
	s.Dial().Run(transcript + "\nSAVE")
	file, err := os.ReadFile(filepath.Join(s.Dir, "dump.rdb"))
	require.NoError(t, err)
	return string(file)
}

// replicaTarget turns an address into the arguments of REPLICAOF.
func replicaTarget(addr string) string { return strings.Replace(addr, ":", " ", 1) }

// replicaSource starts a primary that begins a full sync at once.
func replicaSource(t *testing.T, flags ...string) *servertest.Server {
	return servertest.Start(t, append(flags, "--repl-diskless-sync-delay", "0")...)
}

// replicaFollowing starts a replica, and waits for its link.
func replicaFollowing(t *testing.T, addr string) (*servertest.Server, *testkit.Client) {
	s := replicaSource(t, "--replicaof", replicaTarget(addr))
	c := s.Dial()
	c.AwaitInfo("master_link_status", "up")
	return s, c
}

// replicaCatchesUp waits until a replica has its primary's stream, and checks the data.
func replicaCatchesUp(t *testing.T, replica, primary *testkit.Client) {
	t.Helper()
	testkit.Await(t, "the replica to catch up", func() bool {
		return replica.Info("master_link_status") == "up" && replica.Info("master_replid") == primary.Info("master_replid") &&
			replica.Info("master_repl_offset") == primary.Info("master_repl_offset")
	})
	require.Equal(t, primary.Line("DEBUG DIGEST"), replica.Line("DEBUG DIGEST"))
}

// replicaOfEachKind runs a test on Gyre and on Redis, each fed by a scripted primary.
func replicaOfEachKind(t *testing.T, test func(t *testing.T, addr string, c *testkit.Client, l *scriptedLink)) {
	for name, start := range map[string]func(*testing.T) string{
		"gyre":  func(t *testing.T) string { return servertest.Start(t).Addr },
		"redis": func(t *testing.T) string { return testkit.StartRedis(t).Addr },
	} {
		t.Run(name, func(t *testing.T) {
			addr := start(t)
			c := testkit.Dial(t, addr)
			test(t, addr, c, scriptedPrimaryOf(t, c).sync(c))
		})
	}
}
