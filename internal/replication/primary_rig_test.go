package replication_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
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
	fakeModern = "capa eof capa psync2"
	fakeGetAck = "REPLCONF GETACK *"
	// primaryQuiet is how long a reply that is not to come is waited for.
	primaryQuiet = 30 * time.Millisecond
)

// primaryRig is a server under test, and a client of it. The clock is frozen,
// so its stream has no pings, and nothing times out, unless the test says so.
type primaryRig struct {
	*servertest.Server
	*testkit.Client
	t *testing.T
}

func primaryStart(t *testing.T, args ...string) *primaryRig {
	t.Helper()
	defaults := []string{"--repl-diskless-sync-delay", "0", "--rdbcompression", "no"}
	return primaryOn(t, servertest.StartFrozen(t, append(defaults, args...)...))
}

func primaryOn(t *testing.T, s *servertest.Server) *primaryRig {
	t.Helper()
	require.NoError(t, s.Loaded())
	return &primaryRig{s, s.Dial(), t}
}

func (p *primaryRig) number(field string) int64 {
	p.t.Helper()
	return primaryNumber(p.t, p.Info(field))
}

func primaryNumber(t *testing.T, text string) int64 {
	t.Helper()
	n, err := strconv.ParseInt(text, 10, 64)
	require.NoError(t, err)
	return n
}

func primaryPort(addr string) string { return addr[strings.LastIndex(addr, ":")+1:] }

// fill writes to one key, in steps of a megabyte.
func (p *primaryRig) fill(megabytes int) {
	for range megabytes {
		require.Equal(p.t, "+OK", testkit.Format(p.Do("SET", "filler", strings.Repeat("x", 1<<20))))
	}
}

// pending sends lines from a new client, and checks that only the last has no reply yet.
func (p *primaryRig) pending(lines ...string) *testkit.Client {
	p.t.Helper()
	c, last := p.Dial(), len(lines)-1
	c.Run(strings.Join(lines[:last], "\n"))
	c.Write(lines[last] + "\r\n")
	testkit.Await(p.t, "the client to wait", func() bool { return p.number("blocked_clients") > 0 || c.HasReply(time.Millisecond) })
	require.False(p.t, c.HasReply(primaryQuiet), lines[last])
	return c
}

// replica returns a fake that has had a full sync, and has said so.
func (p *primaryRig) replica(options ...string) *fakeReplica {
	p.t.Helper()
	f := fakeDial(p.t, p.Addr, append(options, fakeModern)...)
	f.askForAll()
	f.fullSync()
	p.acknowledged(f)
	return f
}

// acknowledged has a fake acknowledge what it has read, and waits until the server knows.
func (p *primaryRig) acknowledged(f *fakeReplica) {
	p.t.Helper()
	f.ack()
	testkit.Await(p.t, "the acknowledgement", func() bool {
		for line := range strings.Lines(string(p.Do("CLIENT", "LIST").Text)) {
			if strings.Contains(line, " addr="+f.conn.LocalAddr().String()+" ") && strings.Contains(line, " cmd=replconf") {
				return strings.Contains(string(p.Do("INFO", "replication").Text), fmt.Sprintf("state=online,offset=%d,lag=0", f.offset))
			}
		}
		return false
	})
}

// fakeReplica reads and acknowledges only when its test tells it to.
type fakeReplica struct {
	t      *testing.T
	conn   net.Conn
	in     *bufio.Reader
	id     string
	offset int64
}

// fakeDial connects, and sends a REPLCONF with each of the options.
func fakeDial(t *testing.T, addr string, options ...string) *fakeReplica {
	t.Helper()
	conn, err := net.Dial("tcp", addr)
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(20*time.Second)))
	require.NoError(t, conn.(*net.TCPConn).SetReadBuffer(256<<10))
	f := &fakeReplica{t: t, conn: conn, in: bufio.NewReader(conn)}
	for _, option := range options {
		f.sendf("REPLCONF %s", option)
		require.Equal(t, "+OK", f.line(), option)
	}
	return f
}

func (f *fakeReplica) sendf(format string, args ...any) {
	f.t.Helper()
	_, err := fmt.Fprintf(f.conn, format+"\r\n", args...)
	require.NoError(f.t, err)
}

func (f *fakeReplica) askForAll() { f.sendf("PSYNC ? -1") }

func (f *fakeReplica) ack() { f.sendf("REPLCONF ACK %d", f.offset) }

// line skips the newlines that keep a link alive.
func (f *fakeReplica) line() (line string) {
	f.t.Helper()
	for line == "" {
		raw, err := f.in.ReadString('\n')
		require.NoError(f.t, err)
		line = strings.TrimRight(raw, "\r\n")
	}
	return line
}

func (f *fakeReplica) greeted() {
	f.t.Helper()
	line := f.line()
	_, err := fmt.Sscanf(line, "+FULLRESYNC %s %d", &f.id, &f.offset)
	require.NoError(f.t, err, line)
}

func (f *fakeReplica) fullSync() []byte {
	f.t.Helper()
	f.greeted()
	data, _ := f.snapshot()
	return data
}

func (f *fakeReplica) snapshot() (data []byte, marked bool) {
	f.t.Helper()
	header := f.line()
	mark, marked := strings.CutPrefix(header, "$EOF:")
	if !marked {
		data = make([]byte, primaryNumber(f.t, header[1:]))
		_, err := io.ReadFull(f.in, data)
		require.NoError(f.t, err)
		return data, false
	}
	require.Len(f.t, mark, 40)
	for buf := make([]byte, 64<<10); !bytes.HasSuffix(data, []byte(mark)); {
		n, err := f.in.Read(buf)
		require.NoError(f.t, err)
		data = append(data, buf[:n]...)
	}
	return data[:len(data)-len(mark)], true
}

// expect reads commands from the stream.
func (f *fakeReplica) expect(commands ...string) {
	f.t.Helper()
	for _, want := range commands {
		value, err := resp.ReadValue(f.in)
		require.NoError(f.t, err, want)
		var args [][]byte
		for _, arg := range value.Elems {
			args = append(args, arg.Text)
		}
		require.Equal(f.t, strings.ToLower(want), strings.ToLower(string(bytes.Join(args, []byte(" ")))))
		f.offset += int64(len(resp.AppendCommand(nil, args...)))
	}
}

// skipTo reads the stream up to an offset.
func (f *fakeReplica) skipTo(offset int64) {
	f.t.Helper()
	_, err := f.in.Discard(int(offset - f.offset))
	require.NoError(f.t, err)
	f.offset = offset
}

func (f *fakeReplica) expectSilence() {
	f.t.Helper()
	require.NoError(f.t, f.conn.SetReadDeadline(time.Now().Add(primaryQuiet)))
	_, err := f.in.Peek(1)
	require.ErrorIs(f.t, err, os.ErrDeadlineExceeded)
	require.NoError(f.t, f.conn.SetReadDeadline(time.Now().Add(20*time.Second)))
}

// primaryLoading returns a new server that has loaded a snapshot.
func primaryLoading(t *testing.T, snapshot []byte) *primaryRig {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(dir+"/dump.rdb", snapshot, 0o600))
	return primaryStart(t, "--dir", dir)
}

// idOf returns the ID of the client with a name.
func (p *primaryRig) idOf(name string) string {
	p.t.Helper()
	found := regexp.MustCompile(`(?m)^id=(\d+) .* name=` + name + ` `).FindSubmatch(p.Do("CLIENT", "LIST").Text)
	require.NotNil(p.t, found, name)
	return string(found[1])
}
