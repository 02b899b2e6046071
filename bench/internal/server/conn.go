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
}

// Dial opens a connection to the server.
func (s *Server) Dial() (*Conn, error) {
	conn, err := net.DialTimeout("tcp", "127.0.0.1:"+strconv.Itoa(s.Port), timeout)
	if err != nil {
		return nil, err
	}
	return &Conn{conn, bufio.NewReader(conn)}, nil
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
	raw := make([][]byte, len(args))
	for i, arg := range args {
		raw[i] = []byte(arg)
	}
	if err := c.conn.SetDeadline(time.Now().Add(timeout)); err != nil {
		return resp.Value{}, err
	}
	if _, err := c.conn.Write(resp.AppendCommand(nil, raw...)); err != nil {
		return resp.Value{}, err
	}
	reply, err := resp.ReadValue(c.reader)
	if err == nil && reply.Kind == '-' {
		err = fmt.Errorf("%s: error reply %q", args[0], reply.Text)
	}
	return reply, err
}

// Close closes the connection.
func (c *Conn) Close() { c.conn.Close() }
