package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"time"
)

// pipe streams the input to the server while it counts the replies. It does not
// parse the input, so it finds the last reply by having the server echo a marker.
func (s *session) pipe(in io.Reader) error {
	if err := s.connect(); err != nil {
		return err
	}
	marker := rand.Text()
	sent := make(chan error)
	go s.link.stream(in, marker, sent)

	var replies, failed int
	var silence <-chan time.Time // nil until all is sent
	transferred := false
	for finished := false; !finished; {
		if transferred && s.PipeTimeout > 0 {
			silence = time.After(s.PipeTimeout)
		}
		select {
		case err := <-sent:
			if err != nil {
				return err
			}
			transferred = true
			s.printf("All data transferred. Waiting for the last reply...\n")
		case a := <-s.link.arrivals:
			reply, err := s.accept(a)
			switch {
			case err != nil:
				return err
			case string(reply.Text) == marker:
				finished = true
				s.printf("Last reply received from server.\n")
			case isError(reply):
				fmt.Fprintf(s.errOut, "%s\n", reply.Text)
				failed++
				replies++
			case reply.Kind != '>':
				replies++
			}
		case <-silence:
			fmt.Fprintf(s.errOut, "No replies for %g seconds: exiting.\n", s.PipeTimeout.Seconds())
			failed++
			finished = true
		}
	}
	s.printf("errors: %d, replies: %d\n", failed, replies)
	if failed > 0 {
		return errReported
	}
	return nil
}

// stream sends the input, waits until its outcome is taken from sent, and then sends the marker.
func (l *link) stream(in io.Reader, marker string, sent chan<- error) {
	var err error
	for buf := make([]byte, 64<<10); err == nil; {
		var n int
		n, err = in.Read(buf)
		if _, lost := l.conn.Write(buf[:n]); lost != nil {
			return // the reader reports it
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	select {
	case sent <- err:
	case <-l.closed:
		return
	}
	if err == nil {
		l.write([]byte("\r\n")) // ends a last inline command, and is otherwise ignored
		l.send("ECHO", marker)
	}
}
