// Package buffer builds the strings that Lua's libraries return, charging as they grow.
package buffer

import (
	"sync"
	"unsafe"

	"gyre/internal/lua"
)

// keptSize is the largest capacity that is kept for another use.
const keptSize = 64 << 10

var pool = sync.Pool{New: func() any { return &Buffer{Bytes: make([]byte, 0, 1024)} }}

// A Buffer is a string under construction. One that an error abandons is left to the collector.
type Buffer struct {
	// Bytes may be appended to directly, within what Reserve has granted.
	Bytes []byte
	state *lua.State
}

// New returns an empty buffer.
func New(s *lua.State) *Buffer {
	b := pool.Get().(*Buffer)
	b.state = s
	return b
}

// Reserve makes room for n more bytes.
func (b *Buffer) Reserve(n int) {
	if n > cap(b.Bytes)-len(b.Bytes) {
		b.grow(n)
	}
}

func (b *Buffer) grow(n int) {
	size := max(len(b.Bytes)+n, min(2*cap(b.Bytes), lua.MaxStringLen))
	b.state.ChargeString(size)
	b.Bytes = append(make([]byte, 0, size), b.Bytes...)
}

// Add appends a string.
func (b *Buffer) Add(str string) {
	b.Reserve(len(str))
	b.Bytes = append(b.Bytes, str...)
}

// AddByte appends a byte.
func (b *Buffer) AddByte(c byte) {
	b.Reserve(1)
	b.Bytes = append(b.Bytes, c)
}

// Pin pushes a stand-in for the buffer, so that it counts as the script's memory while
// other Lua code runs. The caller pops it and makes no other use of it.
func (b *Buffer) Pin() {
	b.state.PushString(unsafe.String(unsafe.SliceData(b.Bytes), len(b.Bytes)))
}

// Finish returns the string, and ends the use of the buffer.
func (b *Buffer) Finish() lua.Value {
	v := b.state.NewString(b.Bytes)
	if cap(b.Bytes) <= keptSize {
		b.Bytes, b.state = b.Bytes[:0], nil
		pool.Put(b)
	}
	return v
}
