package testkit

import (
	"bufio"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/resp"
)

// timeout bounds every wait, so that a hung server fails one test instead of the whole run.
const timeout = 10 * time.Second

// Client is one connection to a server.
type Client struct {
	t      testing.TB
	conn   net.Conn
	reader *bufio.Reader
}

// Dial connects to "host:port", or to a Unix socket if addr is a path.
func Dial(t testing.TB, addr string) *Client {
	t.Helper()
	conn, err := net.DialTimeout(networkOf(addr), addr, timeout)
	require.NoError(t, err)
	return newClient(t, conn)
}

func newClient(t testing.TB, conn net.Conn) *Client {
	c := &Client{t: t, conn: conn, reader: bufio.NewReader(conn)}
	t.Cleanup(c.Close)
	return c
}

func networkOf(addr string) string {
	if strings.Contains(addr, "/") || !strings.Contains(addr, ":") {
		return "unix"
	}
	return "tcp"
}

// Close closes the connection. It may be called more than once.
func (c *Client) Close() { c.conn.Close() }

// Do sends a command and returns its reply.
func (c *Client) Do(args ...string) resp.Value {
	c.t.Helper()
	c.Send(args...)
	return c.Read()
}

// Line sends a command written as in redis-cli and returns its reply in the form of [Format].
func (c *Client) Line(command string) string {
	c.t.Helper()
	require.NoError(c.t, c.sendLine(command), command)
	reply, err := c.read()
	require.NoError(c.t, err, command)
	return Format(reply)
}

// Send sends a command without reading its reply.
func (c *Client) Send(args ...string) {
	c.t.Helper()
	raw := make([][]byte, len(args))
	for i, arg := range args {
		raw[i] = []byte(arg)
	}
	require.NoError(c.t, c.write(resp.AppendCommand(nil, raw...)))
}

// Write sends bytes as they are.
func (c *Client) Write(raw string) {
	c.t.Helper()
	require.NoError(c.t, c.write([]byte(raw)))
}

// Read returns the next reply.
func (c *Client) Read() resp.Value {
	c.t.Helper()
	reply, err := c.read()
	require.NoError(c.t, err, "reading a reply")
	return reply
}

// HasReply reports whether a reply, or the end of the connection, arrives within a time.
func (c *Client) HasReply(within time.Duration) bool {
	_ = c.conn.SetReadDeadline(time.Now().Add(within)) // a failure shows in the read
	_, err := c.reader.Peek(1)
	return !errors.Is(err, os.ErrDeadlineExceeded)
}

// CloseWrite ends the requests, and leaves the connection open for their replies.
func (c *Client) CloseWrite() {
	c.t.Helper()
	require.NoError(c.t, c.conn.(interface{ CloseWrite() error }).CloseWrite())
}

// ExpectClosed checks that the server closes the connection without sending anything more.
func (c *Client) ExpectClosed() {
	c.t.Helper()
	_ = c.conn.SetReadDeadline(time.Now().Add(timeout)) // a failure shows in the read
	extra := make([]byte, 80)
	n, err := c.reader.Read(extra)
	if !errors.Is(err, io.EOF) && !errors.Is(err, syscall.ECONNRESET) {
		require.FailNow(c.t, "the server did not close the connection", "read %q, error %v", extra[:n], err)
	}
}

// Info returns the value of a field of INFO, from any section, or "" if there is no such field.
func (c *Client) Info(field string) string {
	c.t.Helper()
	reply := c.Do("INFO", "everything")
	require.False(c.t, isError(reply), "INFO: %s", reply.Text)
	for line := range strings.SplitSeq(string(reply.Text), "\r\n") {
		if value, ok := strings.CutPrefix(line, field+":"); ok {
			return value
		}
	}
	return ""
}

// AwaitInfo waits until a field of INFO has a value.
func (c *Client) AwaitInfo(field, want string) {
	c.t.Helper()
	Await(c.t, field+" to be "+want, func() bool { return c.Info(field) == want })
}

// Await waits for a condition, which it tests on the caller's goroutine.
func Await(t testing.TB, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(2 * time.Millisecond) {
		require.Less(t, time.Since(start), 30*time.Second, "waiting for %s", what)
	}
}

func (c *Client) sendLine(command string) error {
	args, ok := resp.SplitLine([]byte(command))
	if !ok || len(args) == 0 {
		return errors.New("the command is empty or its quotes are unbalanced")
	}
	return c.write(resp.AppendCommand(nil, args...))
}

func (c *Client) write(data []byte) error {
	if err := c.conn.SetWriteDeadline(time.Now().Add(timeout)); err != nil {
		return err
	}
	_, err := c.conn.Write(data)
	return err
}

func (c *Client) read() (resp.Value, error) {
	if err := c.conn.SetReadDeadline(time.Now().Add(timeout)); err != nil {
		return resp.Value{}, err
	}
	return resp.ReadValue(c.reader)
}
