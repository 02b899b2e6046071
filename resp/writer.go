package resp

import (
	"slices"
	"strconv"
)

const (
	maxIntLen    = len("-9223372036854775808")
	maxHeaderLen = 1 + maxIntLen + crlfLen
)

// Writer appends replies to Buf. The zero value writes RESP2.
//
// An aggregate is its header followed by its elements: Array(2), then two more
// replies. Types that RESP2 lacks fall back to the ones Redis uses for them.
type Writer struct {
	// Buf holds the replies so far. The caller may drain or replace it at any
	// time, except between Defer and the call that uses its mark.
	Buf []byte
	// RESP3 selects the protocol of the replies that follow.
	RESP3 bool
	// Grower, if not nil, supplies Buf's memory in place of the Go heap.
	Grower Grower
}

// Grower lets a Writer take its buffers from a pool.
type Grower interface {
	// Grow returns a copy of buf with at least the given capacity, and takes buf back.
	Grow(buf []byte, capacity int) []byte
}

// OK writes the simple string "OK".
func (w *Writer) OK() { w.literal("+OK\r\n") }

// Simple writes a simple string. CR and LF become spaces.
func (w *Writer) Simple(s string) { w.line('+', s) }

// Error writes an error, whose text starts with its code, as in "ERR syntax
// error". CR and LF become spaces.
func (w *Writer) Error(text string) { w.line('-', text) }

// Int writes an integer.
func (w *Writer) Int(n int64) { w.header(':', n) }

// Bulk writes a binary-safe string.
func (w *Writer) Bulk(b []byte) {
	w.reserve(maxHeaderLen + len(b) + crlfLen)
	w.Buf = appendBulk(w.Buf, b)
}

// BulkString is Bulk for a string.
func (w *Writer) BulkString(s string) {
	w.reserve(maxHeaderLen + len(s) + crlfLen)
	w.Buf = appendBulk(w.Buf, s)
}

// BulkInt writes the decimal text of n as a bulk string.
func (w *Writer) BulkInt(n int64) {
	var text [maxIntLen]byte
	w.Bulk(strconv.AppendInt(text[:0], n, 10))
}

// Null writes the absence of a value: a null bulk string in RESP2.
func (w *Writer) Null() { w.either("$-1\r\n", "_\r\n") }

// NullArray writes the absence of an aggregate: a null array in RESP2.
func (w *Writer) NullArray() { w.either("*-1\r\n", "_\r\n") }

// Array starts an array of n elements.
func (w *Writer) Array(n int) { w.header('*', int64(n)) }

// Map starts a map of n key-value pairs: a flat array in RESP2.
func (w *Writer) Map(n int) { w.header(w.aggregate('%', n)) }

// Set starts a set of n elements: an array in RESP2.
func (w *Writer) Set(n int) { w.header(w.aggregate('~', n)) }

// Push starts an out-of-band message of n elements: an array in RESP2.
func (w *Writer) Push(n int) { w.header(w.aggregate('>', n)) }

// Attribute starts n key-value pairs that describe the reply after them. RESP2
// has no fallback for it: there the caller must leave out the call and the pairs.
func (w *Writer) Attribute(n int) { w.header('|', int64(n)) }

// Bool writes a boolean: the integer 1 or 0 in RESP2.
func (w *Writer) Bool(b bool) {
	if b {
		w.either(":1\r\n", "#t\r\n")
	} else {
		w.either(":0\r\n", "#f\r\n")
	}
}

// Double writes f as [AppendFloat] formats it: a bulk string in RESP2.
func (w *Writer) Double(f float64) {
	if !w.RESP3 {
		var text [maxFloatLen]byte
		w.Bulk(AppendFloat(text[:0], f))
		return
	}
	w.reserve(1 + maxFloatLen + crlfLen)
	w.Buf = append(AppendFloat(append(w.Buf, ','), f), '\r', '\n')
}

// BigNumber writes an integer of any size, given in decimal: a bulk string in RESP2.
func (w *Writer) BigNumber(digits string) {
	if w.RESP3 {
		w.line('(', digits)
	} else {
		w.BulkString(digits)
	}
}

// Verbatim writes text meant to be shown as it is: a bulk string in RESP2. The
// format, such as "txt", is cut or padded to three bytes.
func (w *Writer) Verbatim(format, text string) {
	if !w.RESP3 {
		w.BulkString(text)
		return
	}
	prefix := [...]byte{' ', ' ', ' ', ':'}
	copy(prefix[:3], format)
	size := len(prefix) + len(text)
	w.reserve(maxHeaderLen + size + crlfLen)
	buf := append(appendHeader(w.Buf, '=', int64(size)), prefix[:]...)
	w.Buf = append(append(buf, text...), '\r', '\n')
}

// Raw writes bytes that are already encoded.
func (w *Writer) Raw(b []byte) {
	w.reserve(len(b))
	w.Buf = append(w.Buf, b...)
}

// Defer starts an aggregate whose length is not yet known. After its elements,
// pass the mark to SetArray, SetMap or SetSet. Deferred aggregates nest: the
// latest mark is the first to be set.
func (w *Writer) Defer() (mark int) { return len(w.Buf) }

// SetArray makes the replies since mark an array of n elements.
func (w *Writer) SetArray(mark, n int) { w.insertHeader(mark, '*', n) }

// SetMap makes the replies since mark a map of n pairs.
func (w *Writer) SetMap(mark, n int) { w.insertHeader(mark, '%', n) }

// SetSet makes the replies since mark a set of n elements.
func (w *Writer) SetSet(mark, n int) { w.insertHeader(mark, '~', n) }

func (w *Writer) insertHeader(mark int, kind byte, n int) {
	var header [maxHeaderLen]byte
	kind, count := w.aggregate(kind, n)
	w.reserve(maxHeaderLen)
	w.Buf = slices.Insert(w.Buf, mark, appendHeader(header[:0], kind, count)...)
}

// aggregate translates a RESP3 aggregate header to the protocol in use.
func (w *Writer) aggregate(kind byte, n int) (byte, int64) {
	switch {
	case w.RESP3:
		return kind, int64(n)
	case kind == '%':
		return '*', 2 * int64(n)
	default:
		return '*', int64(n)
	}
}

func (w *Writer) header(kind byte, n int64) {
	w.reserve(maxHeaderLen)
	w.Buf = appendHeader(w.Buf, kind, n)
}

func (w *Writer) line(kind byte, s string) {
	w.reserve(1 + len(s) + crlfLen)
	buf := append(append(w.Buf, kind), s...)
	for i := len(buf) - len(s); i < len(buf); i++ {
		if buf[i] == '\r' || buf[i] == '\n' {
			buf[i] = ' '
		}
	}
	buf = append(buf, '\r', '\n')
	w.Buf = buf
}

func (w *Writer) either(resp2, resp3 string) {
	if w.RESP3 {
		w.literal(resp3)
	} else {
		w.literal(resp2)
	}
}

func (w *Writer) literal(s string) {
	w.reserve(len(s))
	w.Buf = append(w.Buf, s...)
}

// reserve makes room for n more bytes. It doubles the buffer, where append would
// grow a large one by a quarter and so copy a long reply four times over.
func (w *Writer) reserve(n int) {
	if cap(w.Buf)-len(w.Buf) < n {
		w.grow(n)
	}
}

func (w *Writer) grow(n int) {
	capacity := max(2*cap(w.Buf), len(w.Buf)+n)
	if w.Grower != nil {
		w.Buf = w.Grower.Grow(w.Buf, capacity)
	} else {
		w.Buf = append(make([]byte, 0, capacity), w.Buf...)
	}
}

// AppendCommand appends a request: an array of bulk strings.
func AppendCommand(dst []byte, args ...[]byte) []byte {
	dst = appendHeader(dst, '*', int64(len(args)))
	for _, arg := range args {
		dst = appendBulk(dst, arg)
	}
	return dst
}

func appendBulk[T string | []byte](dst []byte, s T) []byte {
	dst = appendHeader(dst, '$', int64(len(s)))
	return append(append(dst, s...), '\r', '\n')
}

func appendHeader(dst []byte, kind byte, n int64) []byte {
	switch {
	case 0 <= n && n < 10:
		return append(dst, kind, '0'+byte(n), '\r', '\n')
	case 10 <= n && n < 100:
		return append(dst, kind, '0'+byte(n)/10, '0'+byte(n)%10, '\r', '\n')
	default:
		return append(strconv.AppendInt(append(dst, kind), n, 10), '\r', '\n')
	}
}
