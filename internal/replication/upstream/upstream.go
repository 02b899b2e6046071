// Package upstream is a replica's side of the conversation with its primary, up
// to where the stream of commands begins. All of it blocks, and so it is for a
// helper goroutine.
package upstream

import (
	"bufio"
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"gyre/eventloop"
	"gyre/internal/config"
	"gyre/resp"
)

// IDLength is that of a replication ID, and of the mark that ends a transfer.
const IDLength = 40

const readSize = 64 << 10

// ErrRefused is wrapped by the error for a PSYNC that the primary has turned down.
var ErrRefused = errors.New("the primary refuses PSYNC")

// Options say whom to connect to, and as whom.
type Options struct {
	config.Replication
	TLS *tls.Config // nil for none
	// Progress is kept up to date for another goroutine to read.
	Progress *Progress
}

// Progress is how far a full sync has come.
type Progress struct {
	Total, Read atomic.Int64 // bytes; Total is zero if it is not known
	Heard       atomic.Int64 // Unix milliseconds
}

// Conn is a connection to a primary.
type Conn struct {
	options Options
	socket  *eventloop.Outbound
	in      *bufio.Reader
	unwatch func() bool
}

// Dial connects. The end of ctx interrupts that, and all that follows.
func Dial(ctx context.Context, options Options) (*Conn, error) {
	c, dialer := &Conn{options: options}, new(net.Dialer)
	if options.BindSourceAddr != "" {
		source, err := netip.ParseAddr(options.BindSourceAddr)
		if err != nil {
			return nil, fmt.Errorf("bind-source-addr: %w", err)
		}
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(source, 0))
	}
	dialing, cancel := context.WithDeadline(ctx, c.deadline())
	defer cancel()
	var err error
	if c.socket, err = eventloop.Dial(dialing, dialer, options.ReplicaOf.String(), options.TLS); err != nil {
		return nil, err
	}
	c.in = bufio.NewReaderSize((*timedReader)(c), readSize)
	c.unwatch = context.AfterFunc(ctx, func() { _ = c.socket.Close() })
	return c, nil
}

// Close closes the connection, unless it has been handed over.
func (c *Conn) Close() {
	c.unwatch()
	_ = c.socket.Close()
}

// HandOver makes the connection the loop's, with what has been read of the
// stream. It is called on the loop.
func (c *Conn) HandOver(loop *eventloop.Loop) (*eventloop.Conn, error) {
	unread, _ := c.in.Peek(c.in.Buffered()) // That much cannot fail.
	return loop.Adopt(c.socket, unread)
}

func (c *Conn) deadline() time.Time {
	return time.Now().Add(time.Duration(c.options.ReplTimeout) * time.Second)
}

// timedReader gives each read the whole timeout.
type timedReader Conn

func (r *timedReader) Read(b []byte) (int, error) {
	if err := r.socket.SetReadDeadline((*Conn)(r).deadline()); err != nil {
		return 0, err
	}
	n, err := r.socket.Read(b)
	r.options.Progress.Heard.Store(time.Now().UnixMilli())
	return n, err
}

func (c *Conn) write(b []byte) error {
	if err := c.socket.SetWriteDeadline(c.deadline()); err != nil {
		return err
	}
	_, err := c.socket.Write(b)
	return err
}

// line skips the empty lines by which a busy primary shows that it is there.
func (c *Conn) line() (string, error) {
	for {
		line, err := c.in.ReadSlice('\n')
		if line = bytes.TrimRight(line, "\r\n"); err != nil || len(line) > 0 {
			return string(line), err
		}
	}
}

// ask sends a command, whose reply is one line.
func (c *Conn) ask(words ...string) (string, error) {
	args := make([][]byte, len(words))
	for i, word := range words {
		args[i] = []byte(word)
	}
	if err := c.write(resp.AppendCommand(nil, args...)); err != nil {
		return "", err
	}
	return c.line()
}

// Greet logs in, and says who the replica is and what it can do.
func (c *Conn) Greet() error {
	o := &c.options
	reply, err := c.ask("PING")
	if code, _, _ := strings.Cut(reply, " "); err != nil {
		return err
	} else if reply[0] != '+' && code != "-NOAUTH" && code != "-NOPERM" {
		return fmt.Errorf("the reply to PING is %.200q", reply)
	}
	if o.PrimaryAuth != "" {
		auth := []string{"AUTH", o.PrimaryAuth}
		if o.PrimaryUser != "" {
			auth = []string{"AUTH", o.PrimaryUser, o.PrimaryAuth}
		}
		if reply, err = c.ask(auth...); err != nil {
			return err
		} else if reply[0] != '+' {
			return fmt.Errorf("unable to AUTH to MASTER: %.200q", reply)
		}
	}
	// A primary that refuses any of these can still be followed.
	_, err = c.ask("REPLCONF", "listening-port", strconv.Itoa(o.Announce.Port))
	if err == nil && o.Announce.Host != "" {
		_, err = c.ask("REPLCONF", "ip-address", o.Announce.Host)
	}
	if err == nil {
		_, err = c.ask("REPLCONF", "capa", "eof", "capa", "psync2")
	}
	return err
}

// Request is what a replica asks for.
type Request struct {
	// It has this many bytes of the stream with this ID. With no ID it has none.
	ID     string
	Offset int64
	// Failover has the other server become a primary first.
	Failover bool
}

// Grant is what it gets.
type Grant struct {
	ID     string
	Offset int64
	// Full says that a snapshot comes first, to replace the replica's data.
	Full bool
}

// Sync asks for the stream.
func (c *Conn) Sync(r Request) (Grant, error) {
	psync := []string{"PSYNC", "?", "-1"}
	if r.ID != "" {
		psync = []string{"PSYNC", r.ID, strconv.FormatInt(r.Offset+1, 10)}
	}
	if r.Failover {
		psync = append(psync, "FAILOVER")
	}
	reply, err := c.ask(psync...)
	if err != nil {
		return Grant{}, err
	}
	words := strings.Split(reply, " ")
	switch hasID := len(words) > 1 && len(words[1]) == IDLength; {
	case words[0] == "+CONTINUE" && r.ID != "" && hasID:
		return Grant{ID: words[1], Offset: r.Offset}, nil
	case reply == "+CONTINUE" && r.ID != "":
		return Grant{ID: r.ID, Offset: r.Offset}, nil
	case words[0] == "+FULLRESYNC" && hasID && len(words) == 3:
		if offset, err := strconv.ParseUint(words[2], 10, 62); err == nil {
			return Grant{ID: words[1], Offset: int64(offset), Full: true}, nil
		}
	}
	return Grant{}, fmt.Errorf("%w: %.200q", ErrRefused, reply)
}
