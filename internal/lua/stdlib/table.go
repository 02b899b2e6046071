package stdlib

import (
	"strings"

	"gyre/internal/lua"
)

func openTable(s *lua.State) {
	lib := s.NewLibrary("table")
	s.Register(lib, "concat", tableConcat)
	s.Register(lib, "foreach", tableForeach)
	s.Register(lib, "foreachi", tableForeachi)
	s.Register(lib, "getn", func(s *lua.State) int { return s.Return(lua.Int(s.CheckTable(1).Len())) })
	s.Register(lib, "maxn", tableMaxn)
	s.Register(lib, "insert", tableInsert)
	s.Register(lib, "remove", tableRemove)
	s.Register(lib, "setn", tableSetn)
	s.Register(lib, "sort", tableSort)
}

func tableConcat(s *lua.State) int {
	separator, t := s.OptString(2, ""), s.CheckTable(1)
	first, last := s.OptInt(3, 1), s.OptInt(4, t.Len())
	var numeral [32]byte
	length := 0
	for i := first; i <= last; i++ {
		s.Tick()
		switch v := t.GetInt(i); {
		case v.IsString():
			length += len(v.Str())
		case v.IsNumber():
			length += len(lua.AppendNumber(numeral[:0], v.Num()))
		default:
			s.Errorf("invalid value (%s) at index %d in table for 'concat'", v.Type(), i)
		}
	}
	length += max(last-first, 0) * len(separator)
	s.ChargeString(length)
	var joined strings.Builder
	joined.Grow(length)
	for i := first; i <= last; i++ {
		if v := t.GetInt(i); v.IsNumber() {
			joined.Write(lua.AppendNumber(numeral[:0], v.Num()))
		} else {
			joined.WriteString(v.Str())
		}
		if i < last {
			joined.WriteString(separator)
		}
	}
	return s.Return(lua.String(joined.String()))
}

func tableForeach(s *lua.State) int {
	t, visit := s.CheckTable(1), s.CheckFunction(2).Value()
	for k, v := s.Next(t, lua.Nil); !k.IsNil(); k, v = s.Next(t, k) {
		if result := s.Call1(visit, k, v); !result.IsNil() {
			return s.Return(result)
		}
	}
	return 0
}

func tableForeachi(s *lua.State) int {
	t, visit := s.CheckTable(1), s.CheckFunction(2).Value()
	for i := range t.Len() {
		if result := s.Call1(visit, lua.Int(i+1), t.GetInt(i+1)); !result.IsNil() {
			return s.Return(result)
		}
	}
	return 0
}

func tableMaxn(s *lua.State) int {
	t, largest := s.CheckTable(1), 0.0
	s.ScanTable(t)
	for k := range t.All {
		if k.IsNumber() {
			largest = max(largest, k.Num())
		}
	}
	return s.Return(lua.Number(largest))
}

func tableSetn(s *lua.State) int {
	s.CheckTable(1)
	s.Errorf("'setn' is obsolete")
	return 0
}

func tableInsert(s *lua.State) int {
	t := s.CheckTable(1)
	end := t.Len() + 1
	at := end
	if s.Top() == 3 {
		at = s.CheckInt(2)
	} else if s.Top() != 2 {
		s.Errorf("wrong number of arguments to 'insert'")
	}
	for i := end; i > at; i-- {
		s.Tick()
		s.RawSetInt(t, i, t.GetInt(i-1))
	}
	s.RawSetInt(t, at, s.Arg(s.Top()))
	return 0
}

func tableRemove(s *lua.State) int {
	t := s.CheckTable(1)
	last := t.Len()
	at := s.OptInt(2, last)
	if at < 1 || at > last {
		return 0
	}
	s.Push(t.GetInt(at))
	for ; at < last; at++ {
		s.Tick()
		s.RawSetInt(t, at, t.GetInt(at+1))
	}
	s.RawSetInt(t, last, lua.Nil)
	return 1
}
