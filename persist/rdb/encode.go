package rdb

import (
	"encoding/binary"
	"math"

	"gyre/internal/listpack"
	"gyre/keyspace"
)

const (
	// Shorter strings are not worth compressing.
	minCompressed = 21
	// A longer string in a large value is copied a piece at a time, which leaves
	// it uncompressed: the format wants the compressed length first.
	maxWholeString = 1 << 20
)

// chunk is a run of valid but uncompressed output. Compressing is left to
// another goroutine, which is told where the strings are.
type chunk struct {
	data    []byte
	strings []place
}

// place is a string in a chunk: where its length starts, and what that says.
type place struct{ at, length int }

// encoder turns values into chunks.
type encoder struct {
	chunk
	// pause, while a large value is being encoded, may take the chunk away and
	// let other work run.
	pause func()
}

func (e *encoder) byte(b byte)     { e.data = append(e.data, b) }
func (e *encoder) length(n int)    { e.data = appendLength(e.data, uint64(n)) }
func (e *encoder) millis(at int64) { e.data = binary.LittleEndian.AppendUint64(e.data, uint64(at)) }

func appendLength(dst []byte, n uint64) []byte {
	switch {
	case n < 1<<6:
		return append(dst, byte(n))
	case n < 1<<14:
		return append(dst, length14|byte(n>>8), byte(n))
	case n <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(dst, length32), uint32(n))
	}
	return binary.BigEndian.AppendUint64(append(dst, length64), n)
}

func (e *encoder) string(b []byte) {
	if len(b) >= minCompressed {
		e.strings = append(e.strings, place{len(e.data), len(b)})
	} else if n, ok := listpack.Of(b).Int(); ok && n == int64(int32(n)) {
		e.int(int32(n))
		return
	}
	e.data = append(appendLength(e.data, uint64(len(b))), b...)
}

func (e *encoder) int(n int32) {
	switch n {
	case int32(int8(n)):
		e.data = append(e.data, stringInt8, byte(n))
	case int32(int16(n)):
		e.data = binary.LittleEndian.AppendUint16(append(e.data, stringInt16), uint16(n))
	default:
		e.data = binary.LittleEndian.AppendUint32(append(e.data, stringInt32), uint32(n))
	}
}

// part writes a string that stays valid across pauses, and pauses if there is reason to.
func (e *encoder) part(b []byte) {
	if e.pause == nil || len(b) <= maxWholeString {
		e.string(b)
		e.rest()
		return
	}
	for e.length(len(b)); len(b) > 0; e.rest() {
		n := min(len(b), chunkSize)
		e.data, b = append(e.data, b[:n]...), b[n:]
	}
}

// rest pauses once a large value has filled the chunk.
func (e *encoder) rest() {
	if e.pause != nil && len(e.data) >= chunkSize {
		e.pause()
	}
}

func typeOf(c *keyspace.Capture) byte {
	switch c.Type() {
	case keyspace.TypeString:
		return typeString
	case keyspace.TypeList:
		return typeListListpacks
	case keyspace.TypeStream:
		return typeStream2
	}
	switch form, _ := c.Packed(); {
	case form == keyspace.AsIntset:
		return typeIntset
	case c.Type() == keyspace.TypeSet:
		return typeSet // This version has no packed form for it.
	case c.Type() == keyspace.TypeHash && form == keyspace.AsListpack:
		return typeHashListpack
	case c.Type() == keyspace.TypeHash:
		return typeHash
	case form == keyspace.AsListpack:
		return typeSortedSetListpack
	}
	return typeSortedSet
}

func (e *encoder) value(c *keyspace.Capture, valueType byte) {
	switch valueType {
	case typeString:
		e.part(c.Bytes())
	case typeListListpacks:
		e.list(&keyspace.List{Entry: c.Entry})
	case typeStream2:
		e.stream(&keyspace.Stream{Entry: c.Entry})
	case typeSet:
		e.set(c)
	case typeHash:
		c.Members(e.length, func(field, value []byte) {
			e.string(field)
			e.string(value)
		})
	case typeSortedSet:
		c.Members(e.length, func(member, score []byte) {
			e.string(member)
			e.data = append(e.data, score...)
		})
	default:
		_, packed := c.Packed()
		e.string(packed)
	}
}

func (e *encoder) list(l *keyspace.List) {
	packs := 0
	for range l.Packs() {
		if packs++; packs%1024 == 0 && e.pause != nil {
			e.pause()
		}
	}
	e.length(packs)
	for p := range l.Packs() {
		e.length(chunkPacked)
		e.part(p)
	}
}

func (e *encoder) set(c *keyspace.Capture) {
	form, packed := c.Packed()
	if form == keyspace.AsTable {
		c.Members(e.length, func(member, _ []byte) { e.string(member) })
		return
	}
	var room listpack.Digits
	e.length(listpack.Pack(packed).Len())
	for member := range listpack.Pack(packed).All() {
		e.string(member.Bytes(&room))
	}
}
