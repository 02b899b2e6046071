package structlib

import (
	"math"
	"strings"

	"gyre/internal/lua"
)

const (
	maxIntegerSize   = 32
	defaultAlignment = 8
)

// A kind is what a field holds.
type kind uint8

const (
	setting    kind = iota // no field, but an option for those that follow
	signed                 // b h l i
	unsigned               // B H L T I
	float                  // f d
	filler                 // x
	chars                  // c
	terminated             // s
)

type field struct {
	option byte
	kind   kind
	size   int // 0 if it depends on the value
}

var fields = [256]field{
	'b': {kind: signed, size: 1}, 'B': {kind: unsigned, size: 1},
	'h': {kind: signed, size: 2}, 'H': {kind: unsigned, size: 2},
	'i': {kind: signed, size: 4}, 'I': {kind: unsigned, size: 4},
	'l': {kind: signed, size: 8}, 'L': {kind: unsigned, size: 8},
	'f': {kind: float, size: 4}, 'd': {kind: float, size: 8},
	'T': {kind: unsigned, size: 8},
	'x': {kind: filler, size: 1},
	'c': {kind: chars, size: 1},
	's': {kind: terminated},
}

// A layout reads a format, field by field.
type layout struct {
	s         *lua.State
	rest      string
	bigEndian bool
	alignment int
}

// newLayout takes the format from the first argument.
func newLayout(s *lua.State) layout {
	format, _, _ := strings.Cut(s.CheckString(1), "\x00")
	return layout{s: s, rest: format, alignment: 1}
}

func (l *layout) next() field {
	l.s.Tick()
	f := fields[l.rest[0]]
	f.option, l.rest = l.rest[0], l.rest[1:]
	if f.kind == chars || f.option == 'i' || f.option == 'I' {
		f.size = l.number(f.size)
	}
	if f.kind != chars && f.size > maxIntegerSize {
		l.s.Errorf("integral size %d is larger than limit of %d", f.size, maxIntegerSize)
	}
	return f
}

func (l *layout) number(otherwise int) int {
	n, digits := 0, 0
	for ; digits < len(l.rest) && l.rest[digits]-'0' < 10; digits++ {
		if n = n*10 + int(l.rest[digits]-'0'); n > math.MaxInt32 {
			l.s.Errorf("integral size overflow")
		}
	}
	if l.rest = l.rest[digits:]; digits == 0 {
		return otherwise
	}
	return n
}

// apply carries out a setting.
func (l *layout) apply(option byte) {
	switch option {
	case ' ':
	case '<', '>':
		l.bigEndian = option == '>'
	case '!':
		if l.alignment = l.number(defaultAlignment); l.alignment == 0 || l.alignment&(l.alignment-1) != 0 {
			l.s.Errorf("alignment %d is not a power of 2", l.alignment)
		}
	default:
		l.s.ArgError(1, "invalid format option '"+string([]byte{option})+"'")
	}
}

// padding returns the number of bytes to skip before a field at an offset. For a size
// that is no power of two the result aligns nothing, but it is what Redis writes.
func (l *layout) padding(f field, offset int) int {
	if f.size == 0 || f.kind == chars {
		return 0
	}
	unit := min(f.size, l.alignment)
	return (unit - offset&(unit-1)) & (unit - 1)
}

// place returns where the ith least significant byte of a field lies.
func (l *layout) place(i, size int) int {
	if l.bigEndian {
		return size - 1 - i
	}
	return i
}

func isAlphanumeric(b byte) bool { return b-'0' < 10 || (b|0x20)-'a' < 26 }
