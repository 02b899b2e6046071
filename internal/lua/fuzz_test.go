package lua_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/lua"
)

// FuzzCompile checks that any text gives either a syntax error with a position, or code that runs without
// a Go panic and leaves the State in order.
func FuzzCompile(f *testing.F) {
	for _, seed := range []string{
		`local a, b = ..., {1, [2] = "x\65\n", y = -0x1F; f} a, b[a or 1] = #b .. 'c', not a return a and b, 1e3 % 7`,
		`for i = 1, 3, 2 do for k, v in pairs{i} do if k >= v then break elseif k then x = k else end end end`,
		`local function f(a, ...) repeat local z = a until function() return z end return f end f "s" {} (f(1))`,
		`t = {} function t:m(...) return arg.n ^ 2, self end while t:m() ~= 0 do end --[==[ c ]==] return [[` + "\r\n]]",
		`local g = coroutine.wrap(function(...) coroutine.yield(xpcall(error, type, ...)) end) g(1) g()`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		if _, err := lua.Compile(source, "=fuzz"); err != nil {
			require.Regexp(t, `^fuzz:\d+: `, err.Error())
			return
		}
		s := newState()
		s.MemoryLimit = 1 << 20
		s.Hook = func(s *lua.State) { s.Abort(lua.Nil) }
		evaluate(s, source)
		s.Hook, s.MemoryLimit = nil, 1<<30
		require.Equal(t, "3", evaluate(s, "local a = 1 return a + 2"))
	})
}
