package rdb

import (
	"encoding/binary"
	"slices"

	"gyre/keyspace"
	"gyre/persist/internal/crc64"
	"gyre/persist/internal/lzf"
)

// compressor rewrites chunks with their strings compressed.
type compressor struct {
	lzf         lzf.Compressor
	out, packed []byte
}

// rewrite returns a chunk's output, which is valid until the next call.
func (c *compressor) rewrite(ch chunk) []byte {
	const minSaving = 4 // pays for the longer header
	c.out = c.out[:0]
	done := 0
	for _, s := range ch.strings {
		var room [9]byte
		length := appendLength(room[:0], uint64(s.length))
		text := ch.data[s.at+len(length):][:s.length]
		c.packed = slices.Grow(c.packed[:0], s.length)
		n := c.lzf.Compress(c.packed[:s.length-minSaving], text)
		if n == 0 {
			continue
		}
		c.out = append(append(c.out, ch.data[done:s.at]...), stringLZF)
		c.out = append(append(appendLength(c.out, uint64(n)), length...), c.packed[:n]...)
		done = s.at + len(length) + s.length
	}
	if done == 0 {
		return ch.data
	}
	c.out = append(c.out, ch.data[done:]...)
	return c.out
}

// Dump returns the payload that DUMP gives for a key that exists.
func Dump(entry keyspace.Entry, compress bool) []byte {
	var e encoder
	c := &keyspace.Capture{Entry: entry}
	e.byte(typeOf(c))
	e.value(c, typeOf(c))
	return e.payload(compress)
}

func (e *encoder) payload(compress bool) []byte {
	payload := e.data
	if compress && len(e.strings) > 0 {
		payload = new(compressor).rewrite(e.chunk)
	}
	payload = binary.LittleEndian.AppendUint16(payload, writtenVersion)
	return binary.LittleEndian.AppendUint64(payload, crc64.Update(0, payload))
}
