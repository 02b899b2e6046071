package stdlib

import (
	"slices"
	"strings"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
)

func openString(s *lua.State) {
	lib := s.NewLibrary("string")
	s.Register(lib, "byte", stringByte)
	s.Register(lib, "char", stringChar)
	s.Register(lib, "dump", stringDump)
	s.Register(lib, "find", stringFind)
	s.Register(lib, "format", stringFormat)
	s.Register(lib, "gmatch", stringGmatch)
	s.Register(lib, "gsub", stringGsub)
	s.Register(lib, "len", stringLen)
	s.Register(lib, "lower", changeCase('A'))
	s.Register(lib, "match", stringMatch)
	s.Register(lib, "rep", stringRep)
	s.Register(lib, "reverse", stringReverse)
	s.Register(lib, "sub", stringSub)
	s.Register(lib, "upper", changeCase('a'))
	s.RawSetString(lib, "gfind", lib.GetString("gmatch"))

	meta := s.NewTable(0, 1)
	s.RawSetString(meta, "__index", lib.Value())
	s.SetStringMetatable(meta)
}

// fromStart turns a position that may count from the end into one that does not.
func fromStart(position int, str string) int {
	if position < 0 {
		return max(position+len(str)+1, 0)
	}
	return position
}

// between returns the bytes from one of Lua's positions to another.
func between(str string, first, last int) string {
	first, last = max(fromStart(first, str), 1), min(fromStart(last, str), len(str))
	if first > last {
		return ""
	}
	return str[first-1 : last]
}

func stringLen(s *lua.State) int { return s.Return(lua.Int(len(s.CheckString(1)))) }

func stringSub(s *lua.State) int {
	return s.Return(lua.String(between(s.CheckString(1), s.CheckInteger(2), s.OptInteger(3, -1))))
}

func stringByte(s *lua.State) int {
	str, first := s.CheckString(1), s.OptInteger(2, 1)
	str = between(str, first, s.OptInteger(3, first))
	if !s.Room(len(str)) {
		s.Errorf("stack overflow (string slice too long)")
	}
	for i := range len(str) {
		s.PushInt(int(str[i]))
	}
	return len(str)
}

func stringChar(s *lua.State) int {
	out := buffer.New(s)
	for n := 1; n <= s.Top(); n++ {
		code := s.CheckInt(n)
		s.ArgCheck(uint(code) <= 255, n, "invalid value")
		out.AddByte(byte(code))
	}
	return s.Return(out.Finish())
}

func stringDump(s *lua.State) int {
	code, ok := s.CheckFunction(1).Dump()
	if !ok {
		s.Errorf("unable to dump given function")
	}
	s.Charge(len(code))
	return s.Return(lua.String(code))
}

func stringRep(s *lua.State) int {
	str, count := s.CheckString(1), max(s.CheckInt(2), 0)
	s.ChargeString(len(str) * count)
	return s.Return(lua.String(strings.Repeat(str, count)))
}

func stringReverse(s *lua.State) int {
	out := buffer.New(s)
	out.Add(s.CheckString(1))
	slices.Reverse(out.Bytes)
	return s.Return(out.Finish())
}

// changeCase returns a function that flips the case of the 26 letters from a on.
func changeCase(a byte) lua.Native {
	return func(s *lua.State) int {
		out := buffer.New(s)
		out.Add(s.CheckString(1))
		for i, c := range out.Bytes {
			if c-a < 26 {
				out.Bytes[i] = c ^ 0x20
			}
		}
		return s.Return(out.Finish())
	}
}
