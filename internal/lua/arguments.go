package lua

import (
	"fmt"

	"gyre/internal/lua/cfmt"
)

// Arg returns the running native's nth argument, counted from 1, or nil if there is none.
// What the native pushes follows its arguments.
func (s *State) Arg(n int) Value {
	if n > s.Top() {
		return Nil
	}
	return s.stack[s.base+n-1]
}

// Args returns all the arguments. The slice is valid until the next push or call.
func (s *State) Args() []Value { return s.stack[s.base:s.top] }

// ArgError raises "bad argument #n to 'name' (problem)", with the name by which the native was called.
func (s *State) ArgError(n int, problem string) {
	callee := s.calleeOrigin()
	if callee.kind == "method" {
		if n--; n == 0 {
			s.Errorf("calling '%s' on bad self (%s)", callee.name, problem)
		}
	}
	s.Errorf("bad argument #%d to '%s' (%s)", n, callee.name, problem)
}

// ArgCheck calls ArgError unless ok.
func (s *State) ArgCheck(ok bool, n int, problem string) {
	if !ok {
		s.ArgError(n, problem)
	}
}

// typeError raises the ArgError "want expected, got type".
func (s *State) typeError(n int, want string) {
	got := "no value"
	if n <= s.Top() {
		got = s.Arg(n).Type().String()
	}
	s.ArgError(n, fmt.Sprintf("%s expected, got %s", want, got))
}

// CheckAny returns argument n, which may be nil but not absent.
func (s *State) CheckAny(n int) Value {
	s.ArgCheck(n <= s.Top(), n, "value expected")
	return s.Arg(n)
}

// CheckNumber returns argument n, a number or a string that spells one.
func (s *State) CheckNumber(n int) float64 {
	v := s.Arg(n)
	if v.IsNumber() {
		return v.Num()
	}
	f, ok := s.toNumber(v)
	if !ok {
		s.typeError(n, "number")
	}
	return f
}

// CheckInteger is CheckNumber truncated to 64 bits, like luaL_checkinteger.
func (s *State) CheckInteger(n int) int { return int(cfmt.Long(s.CheckNumber(n))) }

// CheckInt is CheckInteger wrapped to 32 bits, like luaL_checkint.
func (s *State) CheckInt(n int) int { return int(int32(s.CheckInteger(n))) }

// CheckString returns argument n, a string or a number.
func (s *State) CheckString(n int) string {
	v := s.Arg(n)
	str, ok := v.ToString()
	if !ok {
		s.typeError(n, "string")
	} else if v.IsNumber() {
		s.Charge(len(str))
	}
	return str
}

// CheckTable returns argument n, a table.
func (s *State) CheckTable(n int) *Table {
	t := s.Arg(n).Table()
	if t == nil {
		s.typeError(n, "table")
	}
	return t
}

// CheckFunction returns argument n, a function.
func (s *State) CheckFunction(n int) *Function {
	f := s.Arg(n).Function()
	if f == nil {
		s.typeError(n, "function")
	}
	return f
}

// OptInteger is CheckInteger, or def for a nil or absent argument.
func (s *State) OptInteger(n, def int) int { return optional(s, n, def, s.CheckInteger) }

// OptInt is CheckInt, or def for a nil or absent argument.
func (s *State) OptInt(n, def int) int { return optional(s, n, def, s.CheckInt) }

// OptString is CheckString, or def for a nil or absent argument.
func (s *State) OptString(n int, def string) string { return optional(s, n, def, s.CheckString) }

func optional[T any](s *State, n int, def T, check func(int) T) T {
	if s.Arg(n).IsNil() {
		return def
	}
	return check(n)
}
