package lua_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/lua"
	"gyre/internal/lua/stdlib"
)

func newState() *lua.State {
	s := lua.NewState()
	stdlib.Open(s)
	return s
}

// evaluate returns a chunk's results, separated by spaces, or "error: " and the message.
func evaluate(s *lua.State, source string) string {
	proto, err := lua.Compile(source, "@test")
	if err != nil {
		return "error: " + err.Error()
	}
	s.Push(lua.NewClosure(proto, s.Globals()).Value())
	if err := s.PCall(0, lua.Multi, lua.Nil); err != nil {
		return "error: " + err.Error()
	}
	defer s.SetTop(0)
	var results []string
	for _, v := range s.Args() {
		results = append(results, v.String())
	}
	return strings.Join(results, " ")
}

// check runs lines of the form "chunk --> outcome", one after another in s. \n stands for a line break.
func check(t *testing.T, s *lua.State, cases string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(cases)) {
		source, want, ok := strings.Cut(strings.TrimSpace(line), " --> ")
		require.True(t, ok, line)
		assert.Equal(t, want, evaluate(s, strings.ReplaceAll(source, `\n`, "\n")), source)
	}
}

func TestLanguage(t *testing.T) {
	check(t, newState(), `
local x, y, z = 1, 2, 3 x, y, z = z, x, y return x, y, z --> 3 1 2
local t, i = {}, 1 t[i], i = "v", 2 return t[1], t[2] --> v nil
local x = 1 x = {x} local y = 2 y = nil or y + 1 return x[1], y --> 1 3
local f = {} for i = 1, 3 do f[i] = function() return i end end return f[1](), f[3]() --> 1 3
local f, n = {}, 0 repeat n = n + 1 local m = n f[n] = function() return m end until m == 2 return f[1](), f[2]() --> 1 2
local f while true do local v = 7 f = function() return v end break end local w = 8 return f() --> 7
local f pcall(function() local v = 5 f = function() return v end error() end) return f() --> 5
local function f(...) return arg.n, arg[2] end return f(4, 5, nil) --> 3 5
local function f(a, ...) return arg, select("#", ...), ... end return f(1, nil, 3) --> nil 2 nil 3
local function f(n, ...) if n == 0 then return ... end return f(n - 1, ...) end return f(1e5, "a", "b") --> a b
return #{1, nil, 3}, #{1, 2, nil, nil}, #{nil, nil, 3, nil}, #{n = 1} --> 3 2 0 0
return 7 % -3, -2 ^ 2, 2 ^ 3 ^ 2, "0x10" + 1, 1 .. 2, 1e15, 10 ^ -5 == 1e-5, 10 ^ 308 == 1e308 --> -2 -4 512 17 12 1e+15 true true
return tonumber("1e"), tonumber(" 1.5 "), tonumber("1_0"), tonumber("z", 36), tonumber("0x.8p1") --> nil 1.5 nil 35 1
local m = {__lt = function() return true end} return setmetatable({}, m) <= setmetatable({}, m) --> false
local o = setmetatable({}, {__concat = function(a, b) return type(a) .. type(b) end}) return 1 .. o .. 2 .. 3 --> 1tablestring
local function f() return x end setfenv(f, {x = 3}) return f(), getfenv(f).x, getfenv() == _G --> 3 3 true
local t = {"bb", "a", "cc", "d", "ee", "f"} table.sort(t, function(a, b) return #a < #b end) return unpack(t) --> f a d cc ee bb
local parts, i = {"return ", 4, "2"}, 0 return load(function() i = i + 1 return parts[i] end)() --> 42
local g = coroutine.wrap(function(a) return coroutine.yield(a + 1) * 2 end) return g(1), g(5), pcall(g) --> 2 10 false cannot resume dead coroutine
return coroutine.wrap(function() return pcall(coroutine.yield) end)() --> false attempt to yield across metamethod/C-call boundary
`)
}

func TestErrorMessages(t *testing.T) {
	check(t, newState(), `
local x\nreturn x.y --> error: test:2: attempt to index local 'x' (a nil value)
local t = {} t.a.b = 1 --> error: test:1: attempt to index field 'a' (a nil value)
local u = {} return (function() return 1 + u end)() --> error: test:1: attempt to perform arithmetic on upvalue 'u' (a table value)
return "a" .. g .. "b" --> error: test:1: attempt to concatenate global 'g' (a nil value)
("x"):absent() --> error: test:1: attempt to call method 'absent' (a nil value)
return 1 > "2" --> error: test:1: attempt to compare string with number
local t = {} t[0/0] = 1 --> error: test:1: table index is NaN
local alias = ipairs alias() --> error: test:1: bad argument #1 to 'alias' (table expected, got no value)
local function f() error("up", 2) end\nf() --> error: test:2: up
table.sort({1, 2, 3, 4, 5}, function() return true end) --> error: test:1: invalid order function for sorting
return xpcall(error, error) --> false error in error handling
x = = 1 --> error: test:1: unexpected symbol near '='
if x then\nreturn 1 2 --> error: test:2: 'end' expected (to close 'if' at line 1) near '2'
return "open --> error: test:1: unfinished string near '<eof>'
return 1..2 --> error: test:1: malformed number near '1..2'
return loadstring("\27Lua", "=binary") --> nil binary:1: unexpected symbol near 'char(27)'
`)
}

func TestReadOnlyTablesRefuseEveryWrite(t *testing.T) {
	s := newState()
	evaluate(s, "t = {2, 1, k = 1}")
	s.Globals().GetString("t").Table().SetReadOnly(true)
	check(t, s, `
t.k = 2 --> error: test:1: Attempt to modify a readonly table
t[1] = 3 --> error: test:1: Attempt to modify a readonly table
setmetatable({}, {__newindex = t}).new = 1 --> error: test:1: Attempt to modify a readonly table
rawset(t, "k", 2) --> error: Attempt to modify a readonly table
setmetatable(t, {}) --> error: Attempt to modify a readonly table
table.sort(t) --> error: Attempt to modify a readonly table
table.remove(t) --> error: Attempt to modify a readonly table
return t[1], t[2], t.k, t.new --> 2 1 1 nil
`)
}

func TestCallsFromGoDoNotAllocate(t *testing.T) {
	s := newState()
	proto, err := lua.Compile(`local used, limit = ...
		for _, v in ipairs(_G) do end
		local ok, n = pcall(tonumber, used)
		return math.max(0, limit - n - #used:sub(2))`, "=test")
	require.NoError(t, err)
	fn := lua.NewClosure(proto, s.Globals()).Value()
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		s.Return(fn, lua.String("12"), lua.Int(100))
		if s.PCall(2, 1, lua.Nil) != nil || s.Pop().Num() != 87 {
			t.Fail()
		}
	}))
}
