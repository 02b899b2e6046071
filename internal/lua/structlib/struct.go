// Package structlib is the library that scripts know as struct. It packs values into C's
// binary forms, with the sizes and the default byte order of x86-64.
package structlib

import (
	"math"
	"strings"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
	"gyre/internal/lua/cfmt"
)

// Open makes the library a global of s.
func Open(s *lua.State) {
	lib := s.NewLibrary("struct")
	s.Register(lib, "pack", pack)
	s.Register(lib, "unpack", unpack)
	s.Register(lib, "size", size)
}

func size(s *lua.State) int {
	total := 0
	for l := newLayout(s); l.rest != ""; {
		f := l.next()
		s.ArgCheck(f.kind != terminated, 1, "option 's' has no fixed size")
		s.ArgCheck(f.kind != chars || f.size > 0, 1, "option 'c0' has no fixed size")
		if !isAlphanumeric(f.option) { // only here does Redis overlook unknown letters
			l.apply(f.option)
		}
		total += l.padding(f, total) + f.size
	}
	return s.Return(lua.Int(total))
}

func pack(s *lua.State) int {
	var zeros [maxIntegerSize]byte
	l, out, n := newLayout(s), buffer.New(s), 2
	s.Push(lua.Nil) // Redis reports a missing argument as nil
	for l.rest != "" {
		f := l.next()
		out.Reserve(2 * maxIntegerSize)
		out.Bytes = append(out.Bytes, zeros[:l.padding(f, len(out.Bytes))]...)
		switch f.kind {
		case setting:
			l.apply(f.option)
		case filler:
			out.AddByte(0)
		case chars, terminated:
			text := s.CheckString(n)
			n++
			s.ArgCheck(len(text) >= f.size, n, "string too short") // blames the next argument, like Redis
			if f.size > 0 {
				text = text[:f.size]
			}
			if out.Add(text); f.kind == terminated {
				out.AddByte(0)
			}
		default:
			word, start := f.encode(s.CheckNumber(n)), len(out.Bytes)
			n++
			out.Bytes = out.Bytes[:start+f.size]
			for i := range f.size {
				out.Bytes[start+l.place(i, f.size)] = byte(word >> (8 * i))
			}
		}
	}
	return s.Return(out.Finish())
}

func unpack(s *lua.State) int {
	l, data, at, args := newLayout(s), s.CheckString(2), s.OptInteger(3, 1)-1, s.Top()
	s.ArgCheck(at != -1, 3, "offset must be 1 or greater")
	take := func(n int) string {
		s.ArgCheck(at >= 0 && n >= 0 && n <= len(data)-at, 2, "data string too short")
		at += n
		return data[at-n : at]
	}
	for l.rest != "" {
		f := l.next()
		at += l.padding(f, at)
		raw := take(f.size)
		if !s.Room(2) {
			s.Errorf("stack overflow (too many results)")
		}
		switch f.kind {
		case setting:
			l.apply(f.option)
		case filler:
		case chars:
			if f.size == 0 {
				length, ok := s.Arg(s.Top()).ToNumber()
				if !ok || s.Top() == args {
					s.Errorf("format 'c0' needs a previous size")
				}
				s.Pop()
				raw = take(int(cfmt.UnsignedLong(length)))
			}
			s.PushString(raw)
		case terminated:
			length := strings.IndexByte(data[at:], 0)
			if length < 0 {
				s.Errorf("unfinished string in data")
			}
			s.PushString(take(length + 1)[:length])
		default:
			var word uint64
			for i := range f.size {
				word |= uint64(raw[l.place(i, f.size)]) << (8 * i)
			}
			s.PushNumber(f.decode(word))
		}
	}
	s.PushInt(at + 1)
	return s.Top() - args
}

// encode returns the bits of a number. A field wider than they are is filled with zeros.
func (f field) encode(x float64) uint64 {
	switch {
	case f.kind != float:
		return cfmt.UnsignedLong(x)
	case f.size == 4:
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

func (f field) decode(word uint64) float64 {
	switch {
	case f.kind == unsigned:
		return float64(word)
	case f.kind == signed:
		// In a field of more than 8 bytes, Redis on x86-64 looks for the sign modulo 64 bits.
		if sign := ^uint64(0) << ((8*f.size - 1) & 63); word&sign != 0 {
			word |= sign
		}
		return float64(int64(word))
	case f.size == 4:
		return float64(math.Float32frombits(uint32(word)))
	}
	return math.Float64frombits(word)
}
