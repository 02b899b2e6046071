package stdlib

import "gyre/internal/lua"

func baseNext(s *lua.State) int {
	k, v := s.Next(s.CheckTable(1), s.Arg(2))
	if k.IsNil() {
		return s.Return(k)
	}
	return s.Return(k, v)
}

func nextIndex(s *lua.State) int {
	i := s.CheckInt(2) + 1
	v := s.CheckTable(1).GetInt(i)
	if v.IsNil() {
		return 0
	}
	return s.Return(lua.Int(i), v)
}

// iterateWith makes pairs or ipairs.
func iterateWith(step lua.Native, start lua.Value) lua.Native {
	generator := lua.NewNative(step).Value()
	return func(s *lua.State) int { return s.Return(generator, s.CheckTable(1).Value(), start) }
}

func baseUnpack(s *lua.State) int {
	t := s.CheckTable(1)
	first, last := s.OptInt(2, 1), s.OptInt(3, t.Len())
	n := max(last-first+1, 0)
	if n > 0 && !s.Room(n) {
		s.Errorf("too many results to unpack")
	}
	for i := range n {
		s.Push(t.GetInt(first + i))
	}
	return n
}

func baseRawequal(s *lua.State) int {
	s.Scan(s.Arg(1))
	return s.Return(lua.Bool(lua.RawEqual(s.CheckAny(1), s.CheckAny(2))))
}

func baseRawget(s *lua.State) int {
	s.Scan(s.Arg(2))
	return s.Return(s.CheckTable(1).Get(s.CheckAny(2)))
}

func baseRawset(s *lua.State) int {
	s.Scan(s.Arg(2))
	s.RawSet(s.CheckTable(1), s.CheckAny(2), s.CheckAny(3))
	return s.Return(s.Arg(1))
}

func baseGetmetatable(s *lua.State) int {
	meta := s.Metatable(s.CheckAny(1))
	if meta == nil {
		return s.Return(lua.Nil)
	}
	if mask := meta.GetString("__metatable"); !mask.IsNil() {
		return s.Return(mask)
	}
	return s.Return(meta.Value())
}

func baseSetmetatable(s *lua.State) int {
	t, meta := s.CheckTable(1), s.Arg(2)
	s.ArgCheck(s.Top() >= 2 && (meta.IsNil() || meta.Table() != nil), 2, "nil or table expected")
	if !s.Metafield(t.Value(), "__metatable").IsNil() {
		s.Errorf("cannot change a protected metatable")
	}
	s.SetMetatable(t, meta.Table())
	return s.Return(t.Value())
}
