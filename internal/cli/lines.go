package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"gyre/resp"
)

var errQuit = errors.New("quit")

// runScript runs each line of the input. As in redis-cli, a line that fails
// stops neither the others nor a clean exit.
func (s *session) runScript(in io.Reader) error {
	lines, done := make(chan string), make(chan struct{})
	defer close(done)
	var readErr error
	go func() {
		defer close(lines)
		readErr = readLines(in, lines, done)
	}()

	err := s.connect()
	for s.outputErr == nil {
		switch {
		case errors.Is(err, errQuit):
			return nil
		case errors.As(err, new(selectError)):
			return err // the rest would run in the wrong database
		}
		s.report(err)
		var messages <-chan arrival
		if s.subscribed {
			messages = s.link.arrivals
		}
		select {
		case a := <-messages:
			if err = s.showArrival(a); err != nil {
				return err
			}
		case line, more := <-lines:
			if !more {
				return readErr
			}
			err = s.runLine(line)
		}
	}
	return nil
}

func readLines(in io.Reader, lines chan<- string, done <-chan struct{}) error {
	for r := bufio.NewReader(in); ; {
		line, err := r.ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("reading standard input: %w", err)
		}
		select {
		case lines <- strings.TrimSuffix(line, "\n"):
		case <-done:
			return nil
		}
		if err != nil {
			return nil
		}
	}
}

func (s *session) showArrival(a arrival) error {
	v, err := s.accept(a)
	if err != nil {
		return err
	}
	return s.show(v, false)
}

func splitLine(line string) (args []string, ok bool) {
	words, ok := resp.SplitLine([]byte(line))
	for _, word := range words {
		args = append(args, string(word))
	}
	return args, ok
}

// runLine runs a line of a script or of the prompt.
func (s *session) runLine(line string) error {
	s.refused = false
	if s.Mode == Wire {
		return s.wireLine(line)
	}
	args, ok := splitLine(line)
	if !ok {
		return s.refuse("Invalid argument(s)")
	}
	if len(args) == 0 {
		return nil
	}
	switch name := strings.ToLower(args[0]); {
	case name == "quit" || name == "exit":
		return errQuit
	case name == "clear" && len(args) == 1:
		s.printf("\x1b[H\x1b[2J")
		return nil
	case name == "connect" && len(args) == 3:
		return s.moveTo(args[1], args[2])
	}

	times := 1
	if n, err := strconv.Atoi(args[0]); len(args) > 1 && !errors.Is(err, strconv.ErrSyntax) {
		if err != nil || n <= 0 {
			return s.refuse("Invalid redis-cli repeat command option value.")
		}
		times, args = n, args[1:]
	}
	const slow = 500 * time.Millisecond
	start := time.Now()
	err := s.execute(args, times)
	if took := time.Since(start); took >= slow && !s.Raw {
		s.printf("(%.2fs)\n", took.Seconds())
	}
	return err
}

// refuse answers a line that cannot be sent.
func (s *session) refuse(why string) error {
	s.refused = true
	s.printf("%s\n", why)
	return nil
}

func (s *session) moveTo(host, port string) error {
	n, err := strconv.ParseUint(port, 10, 16)
	if err != nil {
		return failure("Invalid server port.")
	}
	s.disconnect()
	s.Host, s.Port, s.Socket = host, int(n), ""
	return s.connect()
}
