package command

import (
	"bytes"
	"fmt"
	"strings"
)

// Error is an error reply, starting with its code.
type Error string

func (e Error) Error() string { return string(e) }

// Relayed is an error reply that repeats an earlier one, as a script's does that
// of its command. Statistics count only the first.
type Relayed string

func (e Relayed) Error() string { return string(e) }

// Errors that several families give.
const (
	ErrSyntax      Error = "ERR syntax error"
	ErrWrongType   Error = "WRONGTYPE Operation against a key holding the wrong kind of value"
	ErrNotInteger  Error = "ERR value is not an integer or out of range"
	ErrNotPositive Error = "ERR value is out of range, must be positive"
	ErrNotFloat    Error = "ERR value is not a valid float"
	ErrNoSuchKey   Error = "ERR no such key"
	ErrDBRange     Error = "ERR DB index is out of range"
	ErrTooLong     Error = "ERR string exceeds maximum allowed size (proto-max-bulk-len)"
	ErrNoMemory    Error = "OOM command failed because the system refused memory"
)

// Errorf formats an Error.
func Errorf(format string, args ...any) error { return Error(fmt.Sprintf(format, args...)) }

// Excerpt returns as much of an argument as an error may quote: up to n bytes,
// and nothing from a NUL on.
func Excerpt(arg []byte, n int) []byte {
	arg, _, _ = bytes.Cut(arg[:min(n, len(arg))], []byte{0})
	return arg
}

// WrongArity returns the error for a request with too few or too many words.
func (s *Spec) WrongArity() error {
	return Errorf("ERR wrong number of arguments for '%s' command", s.Name)
}

// SubcommandSyntax returns the error for a subcommand with unusable arguments.
func (c *Call) SubcommandSyntax() error {
	return Errorf("ERR unknown subcommand or wrong number of arguments for '%s'. Try %s HELP.",
		Excerpt(c.Args[1], 128), strings.ToUpper(string(c.Args[0])))
}
