package server

import (
	"bufio"
	"fmt"
	"net"
	"strconv"
	"time"

	"gyre/resp"
)

const timeout = 30 * time.Second

// Conn is a plain connection, for setting up and checking rather than for load.
type Conn struct {
	conn   net.Conn
	reader *bufio.Reader
	queued []byte
}

// Dial opens a connection to the server.
func (s *Server) Dial() (*Conn, error) {
	conn, err := net.DialTimeout("tcp", "127.0.0.1:"+strconv.Itoa(s.Port), timeout)
	if err != nil {
		return nil, err
	}
	return &Conn{conn: conn, reader: bufio.NewReader(conn)}, nil
}

// Do runs one command on a connection of its own.
func (s *Server) Do(args ...string) (resp.Value, error) {
	conn, err := s.Dial()
	if err != nil {
		return resp.Value{}, err
	}
	defer conn.Close()
	return conn.Do(args...)
}

// Do runs one command. An error reply is returned as an error.
func (c *Conn) Do(args ...string) (resp.Value, error) {
	c.Queue(args...)
	reply, err := c.Receive()
	if err != nil {
		err = fmt.Errorf("%s: %w", args[0], err)
	}
	return reply, err
}

// Queue adds a command to those that the next Receive sends.
func (c *Conn) Queue(args ...string) {
	raw := make([][]byte, len(args))
	for i, arg := range args {
		raw[i] = []byte(arg)
	}
	c.queued = resp.AppendCommand(c.queued, raw...)
}

// Send sends a command, after any that are queued, and leaves its reply to Receive.
func (c *Conn) Send(args ...string) error {
	c.Queue(args...)
	return c.flush()
}

func (c *Conn) flush() error {
	if err := c.SetDeadline(time.Now().Add(timeout)); err != nil {
		return err
	}
	_, err := c.conn.Write(c.queued)
	c.queued = c.queued[:0]
	return err
}

// Receive sends what is queued and reads one reply or message. An error reply is returned as an error.
func (c *Conn) Receive() (resp.Value, error) {
	if len(c.queued) > 0 {
		if err := c.flush(); err != nil {
			return resp.Value{}, err
		}
	}
	reply, err := resp.ReadValue(c.reader)
	if err == nil && reply.Kind == '-' {
		err = fmt.Errorf("error reply %q", reply.Text)
	}
	return reply, err
}

// SetDeadline says when Receive gives up, until more commands are sent.
func (c *Conn) SetDeadline(t time.Time) error { return c.conn.SetDeadline(t) }

// Close closes the connection.
func (c *Conn) Close() { c.conn.Close() }
