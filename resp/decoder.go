package resp

import (
	"bytes"
	"math"
	"strconv"
)

const (
	maxLine        = 64 << 10 // an inline request or a header, without its terminator
	defaultMaxBulk = 512 << 20

	maxUnauthenticatedArgs = 10
	maxUnauthenticatedBulk = 16 << 10

	crlfLen = len("\r\n")
)

// ProtocolError reports input that is not RESP. The stream cannot be read past
// it. For a request, its text is Redis' error reply without the "ERR " code.
type ProtocolError string

// Error returns the text of the error.
func (e ProtocolError) Error() string { return string(e) }

const (
	errInlineTooBig         ProtocolError = "Protocol error: too big inline request"
	errUnbalancedQuotes     ProtocolError = "Protocol error: unbalanced quotes in request"
	errCountTooBig          ProtocolError = "Protocol error: too big mbulk count string"
	errInvalidCount         ProtocolError = "Protocol error: invalid multibulk length"
	errUnauthenticatedCount ProtocolError = "Protocol error: unauthenticated multibulk length"
	errSizeTooBig           ProtocolError = "Protocol error: too big bulk count string"
	errInvalidSize          ProtocolError = "Protocol error: invalid bulk length"
	errUnauthenticatedSize  ProtocolError = "Protocol error: unauthenticated bulk length"
)

// Limits bounds what a request may declare.
type Limits struct {
	// MaxBulk is the length of the longest argument. Zero means 512 MiB.
	MaxBulk int64
	// Unauthenticated limits an array to 10 arguments of 16 KiB each.
	Unauthenticated bool
}

func (l Limits) maxArgs() int64 {
	if l.Unauthenticated {
		return maxUnauthenticatedArgs
	}
	return math.MaxInt32
}

func (l Limits) maxBulk() int64 {
	if l.MaxBulk == 0 {
		return defaultMaxBulk
	}
	return l.MaxBulk
}

// maxSize is the longest argument that breaks neither limit.
func (l Limits) maxSize() int64 {
	if l.Unauthenticated {
		return min(l.maxBulk(), maxUnauthenticatedBulk)
	}
	return l.maxBulk()
}

// Decoder splits one connection's input into requests. The zero value is ready
// to use.
//
// A request that arrives in pieces is validated as it comes, and its arguments
// are sliced out once, when it is whole. The state is therefore a few offsets
// from the request's first byte, however large the request is.
type Decoder struct {
	pos     int   // start of the header or bulk body being awaited
	size    int64 // length of that body with its CRLF; zero while awaiting a header
	missing int32 // arguments not yet whole; zero until the array header is read
	scanned int32 // bytes after pos known not to end the current line
}

// Reset forgets a partly decoded request.
func (d *Decoder) Reset() { *d = Decoder{} }

// Decode reads the request that starts at in[0].
//
// If it is whole, Decode appends its arguments to args and returns its length
// n > 0. An empty request has no arguments. Arguments are slices of in, except
// for quoted inline ones.
//
// If it is incomplete, Decode returns args unchanged and n == 0. The next call
// must pass the same bytes, at any address, followed by those that came since.
func (d *Decoder) Decode(in []byte, args [][]byte, lim Limits) (out [][]byte, n int, err error) {
	if len(in) == 0 {
		return args, 0, nil
	}
	if in[0] != '*' {
		return d.decodeInline(in, args)
	}
	if d.pos == 0 {
		if out, n = decodeWhole(in, args, lim); n > 0 {
			d.Reset()
			return out, n, nil
		}
	}
	whole, err := d.validate(in, lim)
	if err == nil && !whole {
		return args, 0, nil
	}
	n = d.pos
	d.Reset()
	if err != nil {
		return args, 0, err
	}
	return appendArgs(args, in[:n]), n, nil
}

// decodeWhole is the fast path: one pass over an array that is whole, well
// formed and within the limits. It returns n == 0 for anything else.
func decodeWhole(in []byte, args [][]byte, lim Limits) (out [][]byte, n int) {
	count, pos := shortHeader(in, 0, '*')
	if count <= 0 || int64(count) > lim.maxArgs() {
		return nil, 0
	}
	maxSize := lim.maxSize()
	for out = args; count > 0; count-- {
		size, start := shortHeader(in, pos, '$')
		if size < 0 || int64(size) > maxSize || size > len(in)-start-crlfLen {
			clear(args[len(args):min(len(out), cap(args))]) // or they would pin in
			return nil, 0
		}
		end := start + size
		out = append(out, in[start:end:end])
		pos = end + crlfLen
	}
	return out, pos
}

// shortHeader reads the header at in[pos:] if it has the given kind and a
// canonical length of up to nine digits. Otherwise n is negative. next may lie
// one byte beyond in, which the caller's next read detects.
func shortHeader(in []byte, pos int, kind byte) (n, next int) {
	if pos+2 >= len(in) || in[pos] != kind || in[pos+1]-'0' > 9 {
		return -1, 0
	}
	n = int(in[pos+1] - '0')
	for i := pos + 2; i < len(in); i++ {
		c := in[i]
		if c == '\r' {
			return n, i + crlfLen
		}
		if c-'0' > 9 || n == 0 || n >= 1e8 {
			break
		}
		n = n*10 + int(c-'0')
	}
	return -1, 0
}

// validate advances over as much of an array as has arrived. Like Redis, it
// skips the LF of a header and the CRLF of a body without looking at them.
func (d *Decoder) validate(in []byte, lim Limits) (whole bool, err error) {
	if d.pos == 0 {
		if ok, err := d.readCount(in, lim); !ok {
			return false, err
		}
	}
	for ; d.missing > 0; d.missing-- {
		if d.size == 0 {
			if ok, err := d.readSize(in, lim); !ok {
				return false, err
			}
		}
		if int64(len(in)-d.pos) < d.size {
			return false, nil
		}
		d.pos += int(d.size)
		d.size = 0
	}
	return true, nil
}

func (d *Decoder) readCount(in []byte, lim Limits) (ok bool, err error) {
	line, err := d.readHeader(in, errCountTooBig)
	if line == nil {
		return false, err
	}
	count, ok := parseInt(line[1:])
	switch {
	case !ok || count > math.MaxInt32:
		return false, errInvalidCount
	case count > lim.maxArgs():
		return false, errUnauthenticatedCount
	}
	d.missing = int32(max(count, 0))
	return true, nil
}

func (d *Decoder) readSize(in []byte, lim Limits) (ok bool, err error) {
	start := d.pos
	line, err := d.readHeader(in, errSizeTooBig)
	if line == nil {
		return false, err
	}
	if in[start] != '$' {
		return false, ProtocolError("Protocol error: expected '$', got '" + string(in[start:start+1]) + "'")
	}
	size, ok := parseInt(line[1:])
	switch {
	case !ok || size < 0 || size > lim.maxBulk():
		return false, errInvalidSize
	case size > lim.maxSize():
		return false, errUnauthenticatedSize
	}
	d.size = min(size, math.MaxInt64-int64(crlfLen)) + int64(crlfLen)
	return true, nil
}

// readHeader consumes the line at d.pos and returns it without its CRLF, or
// returns nil if it is incomplete.
func (d *Decoder) readHeader(in []byte, tooBig error) ([]byte, error) {
	rest := in[d.pos:]
	end := d.findEnd(rest, '\r')
	if end < 0 && len(rest) > maxLine {
		return nil, tooBig
	}
	if end < 0 || end+crlfLen > len(rest) {
		return nil, nil
	}
	d.pos += end + crlfLen
	d.scanned = 0
	return rest[:end], nil
}

// findEnd returns the index of the terminator of the line that rest starts
// with, or -1. Looking no further than maxLine makes the outcome independent of
// how the input was split. As in Redis, a line that holds a NUL never ends.
func (d *Decoder) findEnd(rest []byte, terminator byte) int {
	rest = rest[:min(len(rest), maxLine+1)]
	for i := int(d.scanned); i < len(rest); i++ {
		switch rest[i] {
		case terminator:
			d.scanned = int32(i)
			return i
		case 0:
			d.scanned = int32(i)
			return -1
		}
	}
	d.scanned = int32(len(rest))
	return -1
}

// appendArgs appends the arguments of an array that validate has accepted.
func appendArgs(args [][]byte, request []byte) [][]byte {
	rest := request[bytes.IndexByte(request, '\r')+crlfLen:]
	for len(rest) > 0 {
		size, i := 0, 1
		for ; rest[i] != '\r'; i++ {
			size = size*10 + int(rest[i]-'0')
		}
		rest = rest[i+crlfLen:]
		args = append(args, rest[:size:size])
		rest = rest[size+crlfLen:]
	}
	return args
}

func (d *Decoder) decodeInline(in []byte, args [][]byte) (out [][]byte, n int, err error) {
	end := d.findEnd(in, '\n')
	if end < 0 && len(in) <= maxLine {
		return args, 0, nil
	}
	d.Reset()
	if end < 0 {
		return args, 0, errInlineTooBig
	}
	out, ok := appendWords(args, in[:end])
	if !ok {
		return args, 0, errUnbalancedQuotes
	}
	return out, end + 1, nil
}

// parseInt accepts only the canonical text of an int64: no plus sign, leading
// zero or "-0".
func parseInt(b []byte) (int64, bool) {
	digits := bytes.TrimPrefix(b, []byte("-"))
	if len(digits) == 0 || digits[0] == '+' || digits[0] == '0' && len(b) > 1 {
		return 0, false
	}
	n, err := strconv.ParseInt(string(b), 10, 64)
	return n, err == nil
}
