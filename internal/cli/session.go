package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"

	"gyre/resp"
)

var errInterrupted = errors.New("interrupted")

// A session outlives its connections. Its options follow the commands that
// change the user, the database or the protocol, so a new connection gets them too.
type session struct {
	Options
	initial     Options
	out, errOut io.Writer
	outputErr   error
	interrupts  chan os.Signal // nil, except at the prompt
	hasSent     bool           // the next command waits for Interval
	refused     bool           // the last command got an error
	logins      int            // how often the server or the user has changed

	link *link // nil if not connected
	connState
}

// connState is what the server knows about the current connection.
type connState struct {
	db            int
	dbBeforeMulti int
	inMulti       bool
	resp3         bool
	subscribed    bool
	requests      requestCounter
}

// A selectError says that the connection is not in the database that was asked for.
type selectError struct{ error }

func (e selectError) Unwrap() error { return e.error }

func newSession(options Options, out, errOut io.Writer) *session {
	return &session{Options: options, initial: options, out: out, errOut: errOut}
}

// connect makes a connection if there is none. A refused AUTH or HELLO is only
// reported: a probe that has a password must still pass on a server that has none.
func (s *session) connect() (err error) {
	if s.link != nil {
		return nil
	}
	ctx, stop := context.Background(), func() {}
	if s.interrupts != nil {
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt)
	}
	defer stop()
	if s.link, err = dial(ctx, &s.Options); err != nil {
		return err
	}
	s.logins++
	if s.Password != nil {
		args := []string{"AUTH", s.User, *s.Password}
		if s.User == "" {
			args = []string{"AUTH", *s.Password}
		}
		if reply, err := s.call(args...); err != nil {
			return err
		} else if isError(reply) {
			fmt.Fprintf(s.errOut, "AUTH failed: %s\n", reply.Text)
		}
	}
	return s.restore()
}

// restore asks for the database and the protocol, if the connection lacks them.
func (s *session) restore() error {
	if s.db != s.DB {
		reply, err := s.call("SELECT", strconv.Itoa(s.DB))
		if err != nil {
			return err
		}
		switch err := failuref("SELECT %d failed: %s", s.DB, reply.Text); {
		case !isError(reply):
			s.db = s.DB
		case bytes.HasPrefix(reply.Text, []byte("NOAUTH")):
			// Nothing can run in the wrong database before AUTH, which comes back here.
			s.reportUnlessAuthFailed(err)
			return nil
		default:
			s.DB = s.db
			return selectError{err}
		}
	}
	if s.RESP3 && !s.resp3 {
		reply, err := s.call("HELLO", "3")
		if err != nil {
			return err
		}
		if s.resp3 = !isError(reply); !s.resp3 {
			s.reportUnlessAuthFailed(failuref("HELLO 3 failed: %s", reply.Text))
		}
	}
	return nil
}

// reportUnlessAuthFailed keeps a wrong password to one message.
func (s *session) reportUnlessAuthFailed(err error) {
	if s.Password == nil || !strings.Contains(err.Error(), "NOAUTH") {
		s.report(err)
	}
}

func (s *session) disconnect() {
	if s.link == nil {
		return
	}
	s.link.close()
	s.abandonMulti()
	s.link, s.connState = nil, connState{}
}

// receive waits for the next reply or push.
func (s *session) receive() (resp.Value, error) {
	select {
	case a := <-s.link.arrivals:
		return s.accept(a)
	case <-s.interrupts:
		s.disconnect() // the only way to take a command back
		return resp.Value{}, errInterrupted
	}
}

// A lostError says that the connection has ended.
type lostError struct{ cause error }

func (e lostError) Error() string { return describe(e.cause) }

func (s *session) accept(a arrival) (resp.Value, error) {
	if a.err != nil {
		s.disconnect()
		return resp.Value{}, lostError{a.err}
	}
	return a.reply, nil
}

// receiveReply is receive, but it deals with the pushes that come first.
func (s *session) receiveReply() (resp.Value, error) {
	for {
		v, err := s.receive()
		if err != nil || v.Kind != '>' {
			return v, err
		}
		if s.ShowPushes {
			s.print(s.formatPush(v))
		}
	}
}

// call runs a command of the client's own, and does not show its reply.
func (s *session) call(args ...string) (resp.Value, error) {
	s.link.send(args...)
	return s.receiveReply()
}

// print keeps the first error, which ends the run.
func (s *session) print(text []byte) {
	if s.outputErr == nil {
		_, s.outputErr = s.out.Write(text)
	}
}

func (s *session) printf(format string, args ...any) {
	s.print(fmt.Appendf(nil, format, args...))
}
