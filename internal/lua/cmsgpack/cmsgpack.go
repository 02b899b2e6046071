// Package cmsgpack is the MessagePack library of Redis' scripts. Like the original, it
// knows neither the binary nor the extension types.
package cmsgpack

import (
	"math"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
)

// The first bytes of MessagePack's types. Those of one family follow each other by width.
const (
	fixMap      = 0x80
	fixArray    = 0x90
	fixString   = 0xa0
	null        = 0xc0
	no          = 0xc2
	yes         = 0xc3
	float32Type = 0xca
	float64Type = 0xcb
	uint8Type   = 0xcc
	int8Type    = 0xd0
	string8     = 0xd9
	array16     = 0xdc
	map16       = 0xde
	fixNegative = 0xe0
)

// Open makes the library a global of s.
func Open(s *lua.State) {
	lib := s.NewLibrary("cmsgpack")
	s.Register(lib, "pack", pack)
	s.Register(lib, "unpack", func(s *lua.State) int { return unpack(s, 0, 0) })
	s.Register(lib, "unpack_one", func(s *lua.State) int { return unpackPart(s, 1, s.OptInteger(2, 0)) })
	s.Register(lib, "unpack_limit", func(s *lua.State) int { return unpackPart(s, s.CheckInteger(2), s.OptInteger(3, 0)) })
	s.RawSetString(lib, "_NAME", lua.String("cmsgpack"))
	s.RawSetString(lib, "_VERSION", lua.String("lua-cmsgpack 0.4.0"))
}

func pack(s *lua.State) int {
	s.ArgCheck(s.Top() > 0, 0, "MessagePack pack needs input.")
	s.ArgCheck(s.Room(s.Top()), 0, "Too many arguments for MessagePack pack.")
	e := encoder{s, buffer.New(s)}
	for n := 1; n <= s.Top(); n++ {
		e.value(s.Arg(n), 0)
	}
	return s.Return(e.out.Finish())
}

func unpackPart(s *lua.State, limit, offset int) int {
	s.SetTop(min(s.Top(), 1))
	return unpack(s, limit, offset)
}

// unpack returns the offset at which it stopped, or -1 at the end, and then the values.
// With neither a limit nor an offset it returns only values, and all of them.
func unpack(s *lua.State, limit, offset int) int {
	data := s.CheckString(1)
	if offset < 0 || limit < 0 {
		s.Errorf("Invalid request to unpack with offset of %d and limit of %d.", int32(offset), len(data))
	} else if offset > len(data) {
		s.Errorf("Start offset %d greater than input length %d.", int32(offset), len(data))
	}
	whole := limit == 0 && offset == 0
	if whole {
		limit = math.MaxInt
	}
	d, count := decoder{s, data[offset:]}, 0
	for ; d.rest != "" && count < limit; count++ {
		s.Push(d.value())
	}
	if whole {
		return count
	}
	stop := -1
	if d.rest != "" {
		stop = len(data) - len(d.rest)
	}
	s.Args()[0] = lua.Int(stop)
	return count + 1
}
