package dumpcmd

import (
	"bufio"
	"bytes"
	"crypto/tls"
	"errors"
	"net"
	"slices"
	"time"

	"gyre/internal/command"
	"gyre/resp"
)

const (
	errConnecting command.Error = "IOERR error or timeout connecting to the client"
	errWriting    command.Error = "IOERR error or timeout writing to target instance"
	errReading    command.Error = "IOERR error or timeout reading to target instance"
)

// writeStep is how many bytes have to leave within one timeout.
const writeStep = 64 << 10

var errNotAStatus = errors.New("the reply is neither a status nor an error")

// link is a blocking connection to a target of MIGRATE. Its methods return the
// errors that MIGRATE replies with.
type link struct {
	socket  net.Conn // closing it never waits
	conn    net.Conn // socket, or TLS over it
	replies *bufio.Reader
	unsent  []byte
	timeout time.Duration

	db       int64 // the one that is selected
	answered bool  // during this MIGRATE
	failure  error // after which the link is of no use
	lastUsed int64 // Unix milliseconds
}

func dial(address string, timeout time.Duration, config *tls.Config) (*link, error) {
	conn, err := net.DialTimeout("tcp", address, timeout)
	if err != nil {
		return nil, errConnecting
	}
	l := &link{socket: conn, conn: conn, timeout: timeout}
	if config != nil {
		secure := tls.Client(conn, config)
		l.conn = secure
		l.allowTime()
		if secure.Handshake() != nil {
			conn.Close()
			return nil, errConnecting
		}
	}
	l.replies = bufio.NewReader(l.conn)
	return l, nil
}

// prepare logs in, if there are credentials, and selects a database.
func (l *link) prepare(credentials [][]byte, db int64) error {
	if credentials != nil {
		if err := l.call("AUTH", credentials...); err != nil {
			return err
		}
	}
	if db != l.db {
		if err := l.call("SELECT", command.Digits(db)); err != nil {
			return err
		}
		l.db = db
	}
	return nil
}

func (l *link) call(name string, args ...[]byte) error {
	if err := l.send(name, args...); err != nil {
		return err
	}
	return l.await()
}

// send queues a request, and writes the queue if it is long.
func (l *link) send(name string, args ...[]byte) error {
	l.unsent = resp.AppendCommand(l.unsent, append([][]byte{[]byte(name)}, args...)...)
	if len(l.unsent) < writeStep {
		return nil
	}
	return l.flush()
}

func (l *link) flush() error {
	for step := range slices.Chunk(l.unsent, writeStep) {
		l.allowTime()
		if _, l.failure = l.conn.Write(step); l.failure != nil {
			return errWriting
		}
	}
	l.unsent = nil
	return nil
}

// await reads one reply, and returns nil only for a status. Keys are deleted on
// the strength of that, so the words of some other kind of server must not pass.
func (l *link) await() error {
	if err := l.flush(); err != nil {
		return err
	}
	l.allowTime()
	var line []byte
	if line, l.failure = l.replies.ReadSlice('\n'); l.failure != nil {
		return errReading
	}
	l.answered = true
	switch line[0] {
	case '+':
		return nil
	case '-':
		return command.Errorf("ERR Target instance replied with error: %s", bytes.TrimRight(line[1:], "\r\n"))
	}
	l.failure = errNotAStatus
	return errReading
}

func (l *link) allowTime() {
	_ = l.conn.SetDeadline(time.Now().Add(l.timeout)) // If it fails, so does the read or the write.
}
