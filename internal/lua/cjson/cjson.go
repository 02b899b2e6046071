// Package cjson is the JSON library of Redis' scripts, which is Lua CJSON 2.1.0.
package cjson

import (
	"fmt"
	"math"
	"slices"

	"gyre/internal/lua"
)

// null is cjson.null.
var null = lua.LightUserdata(0)

// A mode is the value of a switch. Only encode_invalid_numbers can be asNull.
type mode int

const (
	off mode = iota
	on
	asNull
)

var modeNames = []string{off: "off", on: "on", asNull: "null"}

// settings belong to one copy of the library, and last from script to script.
type settings struct {
	sparseAsObject           mode
	sparseRatio, sparseSafe  int
	encodeDepth, decodeDepth int
	precision                int
	keepBuffer               mode // makes no difference that a script can see
	encodeInvalid            mode
	decodeInvalid            mode
}

// Open makes the library a global of s.
func Open(s *lua.State) { fill(s, s.NewLibrary("cjson")) }

func fill(s *lua.State, lib *lua.Table) {
	c := &settings{
		sparseRatio: 2, sparseSafe: 10, encodeDepth: 1000, decodeDepth: 1000,
		precision: 14, keepBuffer: on, decodeInvalid: on,
	}
	s.Register(lib, "encode", c.encode)
	s.Register(lib, "decode", c.decode)
	s.Register(lib, "encode_sparse_array", configure(
		toggle(&c.sparseAsObject, on), integer(&c.sparseRatio, 0, math.MaxInt32), integer(&c.sparseSafe, 0, math.MaxInt32)))
	s.Register(lib, "encode_max_depth", configure(integer(&c.encodeDepth, 1, math.MaxInt32)))
	s.Register(lib, "decode_max_depth", configure(integer(&c.decodeDepth, 1, math.MaxInt32)))
	s.Register(lib, "encode_number_precision", configure(integer(&c.precision, 1, 14)))
	s.Register(lib, "encode_keep_buffer", configure(toggle(&c.keepBuffer, on)))
	s.Register(lib, "encode_invalid_numbers", configure(toggle(&c.encodeInvalid, asNull)))
	s.Register(lib, "decode_invalid_numbers", configure(toggle(&c.decodeInvalid, on)))
	s.Register(lib, "new", func(s *lua.State) int {
		fresh := s.NewTable(0, 0)
		fill(s, fresh)
		return s.Return(fresh.Value())
	})
	s.RawSetString(lib, "null", null)
	s.RawSetString(lib, "_NAME", lua.String("cjson"))
	s.RawSetString(lib, "_VERSION", lua.String("2.1.0"))
}

// An option changes a setting to argument n, unless that is nil, and returns the setting.
type option func(s *lua.State, n int) lua.Value

func configure(options ...option) lua.Native {
	return func(s *lua.State) int {
		s.ArgCheck(s.Top() <= len(options), len(options)+1, "found too many arguments")
		s.SetTop(len(options))
		for i, option := range options {
			s.Push(option(s, i+1))
		}
		return len(options)
	}
}

func integer(setting *int, least, most int) option {
	return func(s *lua.State, n int) lua.Value {
		value := s.OptInt(n, *setting)
		if value < least || value > most {
			s.ArgError(1, fmt.Sprintf("expected integer between %d and %d", least, most))
		}
		*setting = value
		return lua.Int(value)
	}
}

func toggle(setting *mode, last mode) option {
	return func(s *lua.State, n int) lua.Value {
		switch s.Arg(n) {
		case lua.Nil:
		case lua.False:
			*setting = off
		case lua.True:
			*setting = on
		default:
			name := s.CheckString(n)
			i := slices.Index(modeNames[:last+1], name)
			if i < 0 {
				s.ArgError(n, "invalid option '"+name+"'")
			}
			*setting = mode(i)
		}
		if *setting == asNull {
			return lua.String(modeNames[asNull])
		}
		return lua.Bool(*setting == on)
	}
}
