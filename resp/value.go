package resp

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

const (
	maxDepth  = 1024
	readChunk = 16 << 10 // the most memory taken before any byte has come to fill it
)

const errTooDeep ProtocolError = "Protocol error: reply nested too deeply"

// Value is one reply from a server. It owns its memory.
type Value struct {
	// Kind is the type byte the reply starts with, such as '+', '$' or '%'.
	Kind byte
	// Null marks RESP3's null and RESP2's null bulk string and null array.
	Null bool
	// Text holds a string, an error, or the text of a double or a big number.
	// A verbatim string keeps its format prefix, as in "txt:hello".
	Text []byte
	// Int holds an integer, or 1 or 0 for a boolean.
	Int int64
	// Elems holds an array, a set, a push, or a map's keys and values in turn.
	Elems []Value
	// Attrs holds the keys and values of the attributes sent ahead of the reply.
	Attrs []Value
}

// ReadValue reads one RESP2 or RESP3 reply. An error reply is a Value, not an
// error. The error is io.EOF if the stream ends between replies,
// io.ErrUnexpectedEOF if it ends within one, and a [ProtocolError] for malformed
// input or for RESP3's streamed forms, which Redis never sends.
func ReadValue(r *bufio.Reader) (Value, error) {
	if _, err := r.Peek(1); err != nil {
		return Value{}, err
	}
	v, err := readValue(r, maxDepth)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return Value{}, err
	}
	return v, nil
}

func readValue(r *bufio.Reader, depth int) (Value, error) {
	if depth == 0 {
		return Value{}, errTooDeep
	}
	line, err := readLine(r)
	if err != nil {
		return Value{}, err
	}
	v, body := Value{Kind: line[0]}, line[1:]
	ok := true
	switch v.Kind {
	case '+', '-', ',', '(':
		v.Text = bytes.Clone(body)
	case ':':
		v.Int, ok = parseInt(body)
	case '_':
		v.Null, ok = true, len(body) == 0
	case '#':
		if string(body) == "t" {
			v.Int = 1
		}
		ok = v.Int == 1 || string(body) == "f"
	case '$', '!', '=', '*', '~', '>', '%', '|':
		n, valid := parseInt(body)
		if valid && 0 <= n && n <= math.MaxInt/2 {
			return readSized(r, v.Kind, int(n), depth)
		}
		v.Null = true
		ok = n == -1 && (v.Kind == '$' || v.Kind == '*')
	default:
		ok = false
	}
	if !ok {
		return Value{}, malformed(line)
	}
	return v, nil
}

// readSized reads the n bytes, elements or pairs that follow a header.
func readSized(r *bufio.Reader, kind byte, n, depth int) (v Value, err error) {
	v.Kind = kind
	switch kind {
	case '$', '!', '=':
		v.Text, err = readBulk(r, n)
	case '%':
		v.Elems, err = readElems(r, 2*n, depth-1)
	case '|':
		var attrs []Value
		if attrs, err = readElems(r, 2*n, depth-1); err == nil {
			v, err = readValue(r, depth-1)
			v.Attrs = slices.Concat(attrs, v.Attrs)
		}
	default:
		v.Elems, err = readElems(r, n, depth-1)
	}
	return v, err
}

func readElems(r *bufio.Reader, n, depth int) ([]Value, error) {
	var elems []Value
	for range n {
		elem, err := readValue(r, depth)
		if err != nil {
			return nil, err
		}
		elems = append(elems, elem)
	}
	return elems, nil
}

func readBulk(r *bufio.Reader, n int) ([]byte, error) {
	var buf []byte
	for total := n + crlfLen; len(buf) < total; {
		have := len(buf)
		more := min(total-have, max(have, readChunk))
		buf = slices.Grow(buf, more)[:have+more]
		if _, err := io.ReadFull(r, buf[have:]); err != nil {
			return nil, err
		}
	}
	if string(buf[n:]) != "\r\n" {
		return nil, malformed(buf[n:])
	}
	return buf[:n], nil
}

// readLine returns a non-empty line without its CRLF, valid until the next read.
func readLine(r *bufio.Reader) ([]byte, error) {
	line, err := r.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		line = bytes.Clone(line)
		var rest []byte
		rest, err = r.ReadBytes('\n')
		line = append(line, rest...)
	}
	if err != nil {
		return nil, err
	}
	text, ok := bytes.CutSuffix(line, []byte("\r\n"))
	if !ok || len(text) == 0 {
		return nil, malformed(line)
	}
	return text, nil
}

func malformed(text []byte) error {
	return ProtocolError(fmt.Sprintf("Protocol error: unexpected %.32q in reply", text))
}
