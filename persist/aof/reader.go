package aof

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

const readSize = 256 << 10

// errTorn says that a file ends within a command, or has only zeros from there on.
var errTorn = errors.New("the file ends in the middle of a command or a transaction")

// commandReader reads the commands of a file whose size is known. Offsets are
// the file's. Its buffer grows only for bytes that the file has.
type commandReader struct {
	src  io.Reader
	size int64

	buf    []byte
	origin int64 // the offset of buf[0]
	kept   int   // buf[kept:] survives a refill
	pos    int   // of the next command
	args   [][]byte
}

// replay runs the commands from src, which is at an offset in a file. If it
// fails it returns the offset of the damage, which for errTorn is the end of
// the last whole command or transaction.
func replay(src io.Reader, offset, size int64, run func(args [][]byte) error) (int64, error) {
	r := commandReader{src: src, size: size, origin: offset}
	for r.offset(r.pos) < size {
		r.kept = r.pos
		if err := r.runNext(run); errors.Is(err, errTorn) {
			return r.offset(r.kept), err
		} else if err != nil {
			return r.offset(r.pos), err
		}
	}
	return size, nil
}

func (r *commandReader) offset(pos int) int64 { return r.origin + int64(pos) }

// runNext runs one command, or one transaction once all of it is in the buffer.
func (r *commandReader) runNext(run func([][]byte) error) error {
	n, err := r.peek()
	switch {
	case err != nil:
		return err
	case r.is("EXEC"):
		return errors.New("EXEC has no MULTI before it")
	case !r.is("MULTI"):
		return r.consume(n, run)
	}
	multiLength := n
	for !r.is("EXEC") {
		r.pos += n
		if n, err = r.peek(); err != nil {
			return err
		} else if r.is("MULTI") {
			return errors.New("MULTI is inside a transaction")
		}
	}
	exec, end := r.pos, r.pos+n
	for r.pos = r.kept + multiLength; r.pos < exec; {
		n, _ = r.parse(r.buf[r.pos:]) // It has been parsed before.
		if err := r.consume(n, run); err != nil {
			return err
		}
	}
	r.pos = end
	return nil
}

func (r *commandReader) is(name string) bool {
	return len(r.args) == 1 && len(r.args[0]) == len(name) && bytes.EqualFold(r.args[0], []byte(name))
}

func (r *commandReader) consume(length int, run func([][]byte) error) error {
	if len(r.args) > 0 {
		if err := run(r.args); err != nil {
			return err
		}
	}
	r.pos += length
	return nil
}

// peek reads the command at pos into args, which an annotation leaves empty,
// and returns its length.
func (r *commandReader) peek() (int, error) {
	for {
		n, expected := r.parse(r.buf[r.pos:])
		switch {
		case expected != "":
			r.pos += n
			return 0, r.unexpected(expected)
		case n <= len(r.buf)-r.pos:
			return n, nil
		case int64(n) > r.size-r.offset(r.pos):
			return 0, errTorn
		}
		if err := r.refill(n); err != nil {
			return 0, err
		}
	}
}

// refill reads until at least n bytes follow pos. It at least doubles what is
// kept, so parsing a long command again after each refill takes linear time.
func (r *commandReader) refill(n int) error {
	held := copy(r.buf, r.buf[r.kept:])
	r.origin += int64(r.kept)
	r.pos, r.kept = r.pos-r.kept, 0
	length := int(min(int64(max(r.pos+n+readSize/2, 2*held, readSize)), r.size-r.origin))
	r.buf = slices.Grow(r.buf[:held], length-held)[:length]
	_, err := io.ReadFull(r.src, r.buf[held:])
	return err
}

// unexpected describes the byte at pos. A power loss may leave zeros in place of
// a file's last bytes, and that is a torn tail like any other.
func (r *commandReader) unexpected(expected string) error {
	damage := fmt.Errorf("expected %s, found %q", expected, r.buf[r.pos:r.pos+1])
	rest := r.buf[r.pos:]
	for unread := r.size - r.offset(len(r.buf)); len(bytes.TrimLeft(rest, "\x00")) == 0; unread -= int64(len(rest)) {
		if unread == 0 {
			return errTorn
		}
		rest = r.buf[:min(unread, int64(len(r.buf)))]
		if _, err := io.ReadFull(r.src, rest); err != nil {
			return err
		}
	}
	return damage
}

// parse reads the command or annotation that b starts with, and returns its
// length. If b is too short it returns a greater length that b needs. If b is
// malformed it returns the place, and what was expected there.
func (r *commandReader) parse(b []byte) (n int, expected string) {
	r.args = r.args[:0]
	if len(b) > 0 && b[0] == '#' {
		if end := bytes.IndexByte(b, '\n'); end >= 0 {
			return end + 1, ""
		}
		return len(b) + 1, ""
	}
	count, n, expected := parseLength(b, 0, '*')
	if expected != "" || n > len(b) {
		return n, expected
	} else if count == 0 {
		return 1, "a count above zero"
	}
	for range count {
		var length int
		if length, n, expected = parseLength(b, n, '$'); expected != "" || n > len(b) {
			return n, expected
		}
		start, end := n, n+length
		if n, expected = parseLineEnd(b, end); expected != "" || n > len(b) {
			return n, expected
		}
		r.args = append(r.args, b[start:end:end])
	}
	return n, ""
}

// parseLength reads a line such as "$5" at b[i]. Its last results are as parse's.
func parseLength(b []byte, i int, kind byte) (length, n int, expected string) {
	const mostDigits = 18
	if i == len(b) {
		return 0, i + 1, ""
	} else if b[i] != kind {
		return 0, i, "'" + string(kind) + "'"
	}
	for n = i + 1; n < len(b) && n-i <= mostDigits && b[n]-'0' <= 9; n++ {
		length = length*10 + int(b[n]-'0')
	}
	if n == i+1 && n < len(b) {
		return 0, n, "a digit"
	}
	n, expected = parseLineEnd(b, n)
	return length, n, expected
}

func parseLineEnd(b []byte, i int) (n int, expected string) {
	switch {
	case i < len(b) && b[i] != '\r':
		return i, "the end of a line"
	case i+1 < len(b) && b[i+1] != '\n':
		return i + 1, "the end of a line"
	}
	return i + 2, ""
}
