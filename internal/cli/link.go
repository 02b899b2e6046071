package cli

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"strconv"
	"strings"
	"syscall"

	"gyre/resp"
)

// A link is one connection, and the goroutine that reads it.
type link struct {
	conn     net.Conn
	arrivals chan arrival
	closed   chan struct{}
}

// An arrival is a reply, or the error that ends a link.
type arrival struct {
	reply resp.Value
	bytes []byte // as they came; kept only in Wire mode
	err   error
}

func (o *Options) address() string {
	return net.JoinHostPort(o.Host, strconv.Itoa(o.Port))
}

func dial(ctx context.Context, o *Options) (*link, error) {
	network, address, name := "tcp", o.address(), o.Host+":"+strconv.Itoa(o.Port)
	if o.Socket != "" {
		network, address, name = "unix", o.Socket, o.Socket
	}
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return nil, failuref("Could not connect to Redis at %s: %s", name, describe(err))
	}
	if o.TLS.Enabled {
		secured, err := o.TLS.handshake(ctx, conn, o.Host)
		if err != nil {
			conn.Close()
			return nil, failuref("Could not negotiate a TLS connection: %s", describe(err))
		}
		conn = secured
	}
	l := &link{conn: conn, arrivals: make(chan arrival, 64), closed: make(chan struct{})}
	go l.read(o.Mode == Wire)
	return l, nil
}

func (l *link) read(keepBytes bool) {
	var seen bytes.Buffer
	var source io.Reader = l.conn
	if keepBytes {
		source = io.TeeReader(source, &seen)
	}
	r := bufio.NewReaderSize(source, 16<<10)
	for a := (arrival{}); a.err == nil; {
		a.reply, a.err = resp.ReadValue(r)
		if a.err != nil {
			a.bytes = seen.Bytes()
		} else if keepBytes {
			a.bytes = bytes.Clone(seen.Next(seen.Len() - r.Buffered()))
		}
		select {
		case l.arrivals <- a:
		case <-l.closed:
			return
		}
	}
}

// write drops its error. A connection that cannot be written fails its reader
// too, and only after the server's last words, which may say why.
func (l *link) write(data []byte) {
	_, _ = l.conn.Write(data)
}

func (l *link) send(args ...string) {
	var w resp.Writer
	w.Array(len(args))
	for _, arg := range args {
		w.BulkString(arg)
	}
	l.write(w.Buf)
}

func (l *link) close() {
	close(l.closed)
	l.conn.Close()
}

// describe words a network error as the C library does.
func describe(err error) string {
	var errno syscall.Errno
	var dns *net.DNSError
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return "Server closed the connection"
	case errors.As(err, &dns) && dns.IsNotFound:
		return "Name or service not known"
	case errors.As(err, new(*net.OpError)) && errors.As(err, &errno):
		return strings.ToUpper(errno.Error()[:1]) + errno.Error()[1:]
	}
	return err.Error()
}
