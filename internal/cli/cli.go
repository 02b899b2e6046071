// Package cli is the command-line client: it owns one connection to a server,
// and prints replies as redis-cli 7.2 does.
//
// A session runs on the caller's goroutine. Replies and lines of input reach it
// through channels, so that it can wait for either, or for Ctrl-C. The package
// imports nothing of the server: what it knows of commands, it asks for.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

// Mode is what the client does with its input.
type Mode int

// The modes.
const (
	Commands Mode = iota // splits it into words, and sends them as commands
	Wire                 // sends its bytes as they are, after undoing escapes
	Pipe                 // streams it, and only counts the replies
	Scan                 // ignores it, and lists keys
)

// Options are the settings of one run.
type Options struct {
	Host     string
	Port     int
	Socket   string // if set, it replaces Host and Port
	TLS      TLS
	User     string
	Password *string // nil sends no AUTH, unlike an empty password
	DB       int
	RESP3    bool

	Mode             Mode
	Command          []string // if empty, commands come from the input
	LastArgFromInput bool
	Repeat           int // negative means for ever
	Interval         time.Duration
	FailOnError      bool

	Raw              bool
	ElementSeparator string
	ReplyEnd         string
	ShowPushes       bool

	Pattern     string
	ScanCount   int
	PipeTimeout time.Duration // zero means none
}

// Defaults returns the options that suit a client that prints to out.
func Defaults(out io.Writer) Options {
	return Options{
		Host: "127.0.0.1", Port: 6379, Repeat: 1,
		Raw: !isTerminal(out), ShowPushes: isTerminal(out), ElementSeparator: "\n", ReplyEnd: "\n",
		Pattern: "*", ScanCount: 10, PipeTimeout: 30 * time.Second,
	}
}

// Run does what the options say, and returns the exit code. It shows a prompt
// only if in and out are the process's own, and are terminals.
func Run(options Options, in io.Reader, out, errOut io.Writer) int {
	s := newSession(options, out, errOut)
	defer s.disconnect()
	var err error
	switch {
	case s.Mode == Scan:
		err = s.scan()
	case s.Mode == Pipe:
		err = s.pipe(in)
	case len(s.Command) > 0:
		err = s.runOnce(in)
	case in == os.Stdin && out == os.Stdout && isTerminal(in) && isTerminal(out):
		err = s.runPrompt()
	default:
		err = s.runScript(in)
	}
	if err = cmp.Or(s.outputErr, err); err != nil {
		s.report(err)
		return 1
	}
	return 0
}

// runOnce runs the command of the command line.
func (s *session) runOnce(in io.Reader) error {
	var last []byte
	if s.LastArgFromInput {
		var err error
		if last, err = io.ReadAll(in); err != nil {
			return fmt.Errorf("reading standard input: %w", err)
		}
	}
	if s.Mode == Wire {
		return s.wireOnce(last)
	}
	args := s.Command
	if s.LastArgFromInput {
		args = append(args[:len(args):len(args)], string(last))
	}
	err := s.execute(args, s.Repeat)
	for err == nil && s.subscribed {
		_, err = s.showNext(false)
	}
	return err
}

// A failure is an error whose text is a whole message of redis-cli's, which scripts may look for.
type failure string

func (f failure) Error() string { return string(f) }

func failuref(format string, args ...any) error { return failure(fmt.Sprintf(format, args...)) }

// errReported fails a run that has already said why.
const errReported failure = "already reported"

func (s *session) report(err error) {
	var whole failure
	switch {
	case err == nil || errors.Is(err, errInterrupted) || errors.Is(err, errReported):
	case errors.As(err, &whole):
		fmt.Fprintln(s.errOut, err)
	default:
		fmt.Fprintln(s.errOut, "Error:", err)
	}
}
