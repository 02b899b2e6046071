package stdlib

import "gyre/internal/lua"

func openCoroutine(s *lua.State) {
	lib := s.NewLibrary("coroutine")
	s.Register(lib, "create", func(s *lua.State) int { return s.Return(newCoroutine(s).Value()) })
	s.Register(lib, "resume", coroutineResume)
	s.Register(lib, "running", coroutineRunning)
	s.Register(lib, "status", coroutineStatus)
	s.Register(lib, "wrap", coroutineWrap)
	s.Register(lib, "yield", (*lua.State).Yield)
}

func newCoroutine(s *lua.State) *lua.Coroutine {
	body := s.Arg(1).Function()
	s.ArgCheck(body != nil && !body.IsNative(), 1, "Lua function expected")
	return s.NewCoroutine(body)
}

func checkCoroutine(s *lua.State) *lua.Coroutine {
	co := s.Arg(1).Coroutine()
	s.ArgCheck(co != nil, 1, "coroutine expected")
	return co
}

func coroutineResume(s *lua.State) int {
	n, err := s.Resume(checkCoroutine(s), s.Top()-1)
	if err != nil {
		return s.Return(lua.False, err.Value)
	}
	s.Args()[0] = lua.True
	return n + 1
}

func coroutineRunning(s *lua.State) int {
	if co := s.Running(); co != nil {
		return s.Return(co.Value())
	}
	return s.Return(lua.Nil)
}

func coroutineStatus(s *lua.State) int {
	return s.Return(lua.String(string(checkCoroutine(s).Status())))
}

func coroutineWrap(s *lua.State) int {
	co := newCoroutine(s)
	return s.Return(lua.NewNative(func(s *lua.State) int {
		n, err := s.Resume(co, s.Top())
		if err != nil {
			raiseFrom(s, 1, err.Value)
		}
		return n
	}, co.Value()).Value())
}
