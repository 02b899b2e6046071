package stdlib

import (
	"strings"

	"gyre/internal/lua"
)

func baseLoadstring(s *lua.State) int {
	source := s.CheckString(1)
	return loadChunk(s, source, s.OptString(2, source))
}

func baseLoad(s *lua.State) int {
	name, reader := s.OptString(2, "=(load)"), s.CheckFunction(1).Value()
	pieces := s.NewTable(0, 0)
	s.Push(pieces.Value())
	length := 0
	s.Push(lua.NewNative(func(s *lua.State) int {
		for n := 1; ; n++ {
			piece := s.Call1(reader)
			text, ok := piece.ToString()
			if !ok && !piece.IsNil() {
				raiseFrom(s, 2, lua.String("reader function must return a string"))
			}
			if text == "" {
				return 0
			}
			length += len(text)
			s.RawSetInt(pieces, n, lua.String(text))
		}
	}).Value())
	if err := s.PCall(0, 0, lua.Nil); err != nil {
		return s.Return(lua.Nil, err.Value)
	}
	s.ChargeString(length)
	var source strings.Builder
	source.Grow(length)
	for i := range pieces.Len() {
		source.WriteString(pieces.GetInt(i + 1).Str())
	}
	return loadChunk(s, source.String(), name)
}

// maxChunkName is more of a name than any message shows.
const maxChunkName = 256

func loadChunk(s *lua.State, source, name string) int {
	s.Charge(len(source))
	proto, err := s.Compile(source, strings.Clone(name[:min(len(name), maxChunkName)]))
	if err != nil {
		s.Charge(len(err.Error()))
		return s.Return(lua.Nil, lua.String(err.Error()))
	}
	s.Charge(proto.Size())
	return s.Return(lua.NewClosure(proto, s.Globals()).Value())
}

// functionAt returns the function that is active at a level.
func functionAt(s *lua.State, level int) *lua.Function {
	s.ArgCheck(level >= 0, 1, "level must be non-negative")
	call, ok := s.Caller(level)
	s.ArgCheck(ok, 1, "invalid level")
	if call.Function == nil {
		s.Errorf("no function environment for tail call at level %d", level)
	}
	return call.Function
}

func baseGetfenv(s *lua.State) int {
	f := s.Arg(1).Function()
	if f == nil {
		f = functionAt(s, s.OptInt(1, 1))
	}
	if f.IsNative() {
		return s.Return(s.Globals().Value())
	}
	return s.Return(f.Env().Value())
}

func baseSetfenv(s *lua.State) int {
	env, f := s.CheckTable(2), s.Arg(1).Function()
	if f == nil {
		if f = functionAt(s, s.CheckInt(1)); s.CheckNumber(1) == 0 {
			s.SetGlobals(env)
			return 0
		}
	}
	if f.IsNative() {
		s.Errorf("'setfenv' cannot change environment of given object")
	}
	f.SetEnv(env)
	return s.Return(f.Value())
}
