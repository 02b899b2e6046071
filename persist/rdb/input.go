package rdb

import (
	"bytes"
	"errors"
	"io"

	"gyre/persist/internal/crc64"
)

// inputSize makes reads rare, and leaves what they bring in the processor's cache.
const inputSize = 256 << 10

// input hands out the bytes of a file or a payload without copying them. They
// stay valid until release: when a buffer is used up, reading goes on in another.
type input struct {
	r   io.Reader // nil if buf is all there is
	buf []byte
	at  int   // the next byte of buf
	gap int64 // the offset of buf

	// Two buffers take turns. A used one is retired, and spare after release.
	retired, spare []byte

	scratch    []byte // for strings that are not stored as they read
	maxScratch int    // the longest of them

	summing bool
	sum     uint64 // of the bytes before buf
}

func (in *input) offset() int64 { return in.gap + int64(in.at) }

// checksum returns the CRC of all that has been taken.
func (in *input) checksum() uint64 { return crc64.Update(in.sum, in.buf[:in.at]) }

// rest returns all that has not been taken.
func (in *input) rest() io.Reader { return io.MultiReader(bytes.NewReader(in.buf[in.at:]), in.r) }

// take returns the next n bytes.
func (in *input) take(n int) []byte {
	if n > len(in.buf)-in.at {
		in.fill(n)
	}
	in.at += n
	return in.buf[in.at-n : in.at : in.at]
}

func (in *input) byte() byte {
	if in.at == len(in.buf) {
		in.fill(1)
	}
	in.at++
	return in.buf[in.at-1]
}

func (in *input) fill(n int) {
	if in.r == nil {
		panic(fault{io.ErrUnexpectedEOF})
	}
	for n > len(in.buf)-in.at {
		if len(in.buf) == cap(in.buf) {
			in.nextBuffer(n)
		}
		got, err := io.ReadAtLeast(in.r, in.buf[len(in.buf):cap(in.buf)], 1)
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		failOn(err)
		in.buf = in.buf[:len(in.buf)+got]
	}
}

// nextBuffer moves the bytes not yet taken to a buffer with room for more. Until
// they have come, n is only a claim, so the room is at most what is there already.
func (in *input) nextBuffer(n int) {
	if in.summing {
		in.sum = in.checksum()
	}
	unread, next := in.buf[in.at:], in.spare
	if size := max(inputSize, min(n, 2*len(unread))); size > cap(next) {
		next = make([]byte, 0, size)
	} else {
		in.spare = nil
	}
	if cap(in.buf) == inputSize {
		in.retired = in.buf
	}
	next = append(next[:0], unread...)
	in.buf, in.gap, in.at = next, in.offset(), 0
}

// room returns n bytes to fill, which are valid until release.
func (in *input) room(n int) []byte {
	if n > inputSize {
		return make([]byte, n)
	}
	if n > cap(in.scratch)-len(in.scratch) {
		in.scratch = make([]byte, 0, 2*max(n, min(cap(in.scratch), inputSize)))
	}
	start := len(in.scratch)
	in.scratch = in.scratch[:start+n]
	return in.scratch[start : start+n : start+n]
}

// release ends the life of all bytes handed out.
func (in *input) release() {
	in.scratch = in.scratch[:0]
	if in.retired != nil {
		in.spare, in.retired = in.retired, nil
	}
}
