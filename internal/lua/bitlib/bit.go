// Package bitlib is the library that scripts know as bit: LuaBitOp's operations on 32 bits.
package bitlib

import (
	"math"
	"math/bits"

	"gyre/internal/lua"
)

// Open makes the library a global of s.
func Open(s *lua.State) {
	lib := s.NewLibrary("bit")
	s.Register(lib, "tobit", unary(func(x uint32) uint32 { return x }))
	s.Register(lib, "bnot", unary(func(x uint32) uint32 { return ^x }))
	s.Register(lib, "bswap", unary(bits.ReverseBytes32))
	s.Register(lib, "band", fold(func(x, y uint32) uint32 { return x & y }))
	s.Register(lib, "bor", fold(func(x, y uint32) uint32 { return x | y }))
	s.Register(lib, "bxor", fold(func(x, y uint32) uint32 { return x ^ y }))
	s.Register(lib, "lshift", shift(func(x uint32, n int) uint32 { return x << n }))
	s.Register(lib, "rshift", shift(func(x uint32, n int) uint32 { return x >> n }))
	s.Register(lib, "arshift", shift(func(x uint32, n int) uint32 { return uint32(int32(x) >> n) }))
	s.Register(lib, "rol", shift(bits.RotateLeft32))
	s.Register(lib, "ror", shift(func(x uint32, n int) uint32 { return bits.RotateLeft32(x, -n) }))
	s.Register(lib, "tohex", toHex)
}

// operand returns argument n, rounded to even, modulo 2^32. The sum has its units in the lowest bit.
func operand(s *lua.State, n int) uint32 {
	return uint32(math.Float64bits(s.CheckNumber(n) + (1<<52 + 1<<51)))
}

func result(s *lua.State, x uint32) int {
	s.PushInt(int(int32(x)))
	return 1
}

func unary(op func(uint32) uint32) lua.Native {
	return func(s *lua.State) int { return result(s, op(operand(s, 1))) }
}

func fold(op func(x, y uint32) uint32) lua.Native {
	return func(s *lua.State) int {
		x := operand(s, 1)
		for n := s.Top(); n > 1; n-- { // the order decides which bad argument is reported
			x = op(x, operand(s, n))
		}
		return result(s, x)
	}
}

func shift(op func(x uint32, n int) uint32) lua.Native {
	return func(s *lua.State) int { return result(s, op(operand(s, 1), int(operand(s, 2)%32))) }
}

func toHex(s *lua.State) int {
	var text [8]byte
	x, width, digits := operand(s, 1), len(text), "0123456789abcdef"
	if s.Top() > 1 {
		width = int(int32(operand(s, 2)))
	}
	if width < 0 {
		width, digits = -width, "0123456789ABCDEF"
	}
	for i := range text {
		text[i] = digits[x>>(28-4*i)&15]
	}
	return s.Return(s.NewString(text[max(len(text)-width, 0):]))
}
