package stdlib

import (
	"math"
	"strings"

	"gyre/internal/lua"
)

func openBase(s *lua.State) {
	g := s.Globals()
	s.RawSetString(g, "_G", g.Value())
	s.RawSetString(g, "_VERSION", lua.String("Lua 5.1"))
	s.Register(g, "assert", baseAssert)
	s.Register(g, "collectgarbage", newCollectGarbage())
	s.Register(g, "error", baseError)
	s.Register(g, "gcinfo", func(s *lua.State) int { return s.Return(lua.Int(s.Memory() >> 10)) })
	s.Register(g, "getfenv", baseGetfenv)
	s.Register(g, "getmetatable", baseGetmetatable)
	s.Register(g, "ipairs", iterateWith(nextIndex, lua.Int(0)))
	s.Register(g, "load", baseLoad)
	s.Register(g, "loadstring", baseLoadstring)
	s.Register(g, "next", baseNext)
	s.Register(g, "pairs", iterateWith(baseNext, lua.Nil))
	s.Register(g, "pcall", basePcall)
	s.Register(g, "rawequal", baseRawequal)
	s.Register(g, "rawget", baseRawget)
	s.Register(g, "rawset", baseRawset)
	s.Register(g, "select", baseSelect)
	s.Register(g, "setfenv", baseSetfenv)
	s.Register(g, "setmetatable", baseSetmetatable)
	s.Register(g, "tonumber", baseTonumber)
	s.Register(g, "tostring", baseTostring)
	s.Register(g, "type", func(s *lua.State) int { return s.Return(lua.String(s.CheckAny(1).Type().String())) })
	s.Register(g, "unpack", baseUnpack)
	s.Register(g, "xpcall", baseXpcall)
}

// beforeNul returns what C would take str to be.
func beforeNul(str string) string {
	str, _, _ = strings.Cut(str, "\x00")
	return str
}

func baseAssert(s *lua.State) int {
	if !s.CheckAny(1).Truthy() {
		s.Errorf("%s", beforeNul(s.OptString(2, "assertion failed!")))
	}
	return s.Top()
}

func baseError(s *lua.State) int {
	raiseFrom(s, s.OptInt(2, 1), s.Arg(1))
	return 0
}

// raiseFrom raises v, after the position of the call at a level if v is text.
func raiseFrom(s *lua.State, level int, v lua.Value) {
	if message, ok := v.ToString(); ok && level > 0 {
		where := s.Where(level)
		s.ChargeString(len(where) + len(message))
		v = lua.String(where + message)
	}
	s.Raise(v)
}

func basePcall(s *lua.State) int {
	s.CheckAny(1)
	prepend(s, lua.True)
	if err := s.PCall(s.Top()-2, lua.Multi, lua.Nil); err != nil {
		return s.Return(lua.False, err.Value)
	}
	return s.Top()
}

// prepend puts v under all that is on the native's stack.
func prepend(s *lua.State, v lua.Value) {
	s.Push(v)
	args := s.Args()
	copy(args[1:], args)
	args[0] = v
}

func baseXpcall(s *lua.State) int {
	handler := s.CheckAny(2)
	if handler.IsNil() {
		handler = lua.False // as unfit to be a handler, where nil would mean none
	}
	s.SetTop(2)
	s.Return(lua.True, s.Arg(1))
	if err := s.PCall(0, lua.Multi, handler); err != nil {
		return s.Return(lua.False, err.Value)
	}
	return s.Top() - 2
}

func baseSelect(s *lua.State) int {
	top := s.Top()
	if strings.HasPrefix(s.Arg(1).Str(), "#") {
		return s.Return(lua.Int(top - 1))
	}
	i := s.CheckInt(1)
	if i < 0 {
		i += top
	}
	s.ArgCheck(i >= 1, 1, "index out of range")
	return max(top-i, 0)
}

func baseTostring(s *lua.State) int {
	v := s.CheckAny(1)
	if method := s.Metafield(v, "__tostring"); !method.IsNil() {
		return s.Return(s.Call1(method, v))
	}
	if !v.IsString() {
		v = lua.String(v.String())
		s.Charge(len(v.Str()))
	}
	return s.Return(v)
}

func baseTonumber(s *lua.State) int {
	var f float64
	var ok bool
	s.Scan(s.Arg(1))
	if s.Top() == 1 || s.OptInt(2, 10) == 10 {
		f, ok = s.CheckAny(1).ToNumber()
	} else {
		digits, base := s.CheckString(1), s.CheckInt(2)
		s.ArgCheck(base >= 2 && base <= 36, 2, "base out of range")
		f, ok = parseUnsigned(digits, uint64(base))
	}
	if !ok {
		return s.Return(lua.Nil)
	}
	return s.Return(lua.Number(f))
}

// parseUnsigned reads a whole string as C's strtoul does: a negative number wraps and a large one saturates.
func parseUnsigned(str string, base uint64) (float64, bool) {
	str, negative := strings.CutPrefix(strings.Trim(beforeNul(str), " \t\n\v\f\r"), "-")
	if !negative {
		str = strings.TrimPrefix(str, "+")
	}
	if base == 16 && len(str) > 2 && strings.EqualFold(str[:2], "0x") {
		str = str[2:]
	}
	var n uint64
	overflow := false
	for _, c := range []byte(str) {
		digit := uint64(c - '0')
		if digit > 9 {
			digit = uint64(c|0x20-'a') + 10
		}
		if digit >= base {
			return 0, false
		}
		overflow = overflow || n > (math.MaxUint64-digit)/base
		n = n*base + digit
	}
	if overflow {
		n = math.MaxUint64
	} else if negative {
		n = -n
	}
	return float64(n), str != ""
}

// newCollectGarbage returns collectgarbage. A collection measures memory anew and leaves the freeing
// to Go, so the tuning options are only remembered.
func newCollectGarbage() lua.Native {
	tuning := map[string]int{"setpause": 200, "setstepmul": 200}
	return func(s *lua.State) int {
		option, amount := s.OptString(1, "collect"), s.OptInt(2, 0)
		previous := tuning[option]
		switch option {
		case "count":
			return s.Return(lua.Number(float64(s.Memory()) / 1024))
		case "collect":
			s.Collect()
		case "step":
			s.Collect()
			return s.Return(lua.True)
		case "setpause", "setstepmul":
			tuning[option] = amount
		case "stop", "restart":
		default:
			s.ArgError(1, "invalid option '"+option+"'")
		}
		return s.Return(lua.Int(previous))
	}
}
