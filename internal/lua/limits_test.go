package lua_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/lua"
)

func TestRunawayDepthIsAnError(t *testing.T) {
	check(t, newState(), `
local function f() return 1 + f() end f() --> error: test:1: stack overflow
local function f() return 1 + f() end return xpcall(f, function(e) return "saw " .. e end) --> false saw test:1: stack overflow
local function f() return 1 + f() end return xpcall(f, f) --> false error in error handling
local function f(...) return 1 + f(1, ...) end f() --> error: test:1: stack overflow
return setmetatable({}, {__index = function(t, k) return t[k] end}).x --> error: test:1: C stack overflow
local function f() return assert(coroutine.resume(coroutine.create(f))) end return select(2, pcall(f)):sub(-16) --> C stack overflow
local t = {} setmetatable(t, {__index = t}) return t.x --> error: test:1: loop in gettable
return unpack({}, 1, 8000) --> error: test:1: too many results to unpack
return loadstring("return " .. ("("):rep(1e4), "=s") --> nil s:1: chunk has too many syntax levels
return loadstring(("local a "):rep(201), "=s") --> nil s:1: main function has more than 200 local variables
return loadstring("f(" .. ("1,"):rep(300) .. "1)", "=s") --> nil s:1: function or expression too complex
return loadstring(("do end;"):rep(1.5e6), "=s") --> nil s:1: chunk has too many tokens
return loadstring("local a = 1 return a" .. ("+a"):rep(5e4))() --> 50001
return loadstring("return _G" .. ("._G"):rep(5e4))() == _G --> true
local t = {} for i = 1, 600 do t[i] = "" end return table.concat(t, ("x"):rep(2^20)) --> error: string length overflow
`)
}

func TestMemoryLimitCountsWhatIsHeld(t *testing.T) {
	s := newState()
	s.MemoryLimit = 2 << 20
	check(t, s, `
local t = {} for i = 1, 1e6 do t[i] = i end --> error: not enough memory
local t for i = 1, 1e6 do t = {t} end --> error: not enough memory
local s = "x" for i = 1, 25 do s = s .. s end --> error: not enough memory
local f for i = 1, 1e6 do local g = f f = function() return g end end --> error: not enough memory
local t = {} for i = 1, 1e4 do t[i] = coroutine.wrap(function() end) end --> error: not enough memory
local t = {} for i = 1, 1e4 do t[i] = loadstring("return 1, 2, 3") end --> error: not enough memory
return xpcall(function() return ("x"):rep(3e6) end, function() return "handled" end) --> false not enough memory
local n = 0 for i = 1, 2e5 do local t = {i, "k" .. i} n = n + #t end return n --> 400000
local s, t = ("x"):rep(1e6), {} for i = 1, 100 do t[i] = s end collectgarbage() return #t --> 100
local function f(a, ...) return a + arg.n end local n = 0 for i = 1, 1e5 do n = f(n, 1) end return n --> 100000
`)
}

func TestSubstringsDoNotPinTheirStrings(t *testing.T) {
	s := newState()
	s.MemoryLimit = 4 << 20
	check(t, s, `kept = {} for i = 1, 100 do kept[i] = ("x"):rep(2^20):sub(1, 20) end return #kept --> 100`)
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	assert.Less(t, stats.HeapAlloc, uint64(32<<20))
	runtime.KeepAlive(s)
}

func TestAbortFromTheHookCannotBeCaught(t *testing.T) {
	s := newState()
	s.Hook = func(s *lua.State) { s.Abort(lua.String("killed")) }
	check(t, s, `
function spin() while true do end end spin() --> error: killed
repeat until false --> error: killed
for i = 1, 0, 0 do end --> error: killed
for _ in function() return 1 end do end --> error: killed
local function f() return f() end f() --> error: killed
return pcall(spin) --> error: killed
return xpcall(error, spin) --> error: killed
return load(spin) --> error: killed
co = coroutine.create(spin) return coroutine.resume(co) --> error: killed
table.insert({}, -1e9, 1) --> error: killed
return coroutine.status(co), coroutine.running() --> dead nil
`)
}

func TestSuspendedCoroutinesHoldNoGoroutines(t *testing.T) {
	s, before := newState(), runtime.NumGoroutine()
	check(t, s, `t = {} for i = 1, 100 do t[i] = coroutine.wrap(function() coroutine.yield() end) t[i]() end return #t --> 100`)
	assert.LessOrEqual(t, runtime.NumGoroutine(), before)
}

func TestForeignPanicLeavesTheStateUsable(t *testing.T) {
	s := newState()
	s.Register(s.Globals(), "crash", func(*lua.State) int { panic("foreign") })
	assert.PanicsWithValue(t, "foreign", func() { evaluate(s, "pcall(coroutine.wrap(function() crash() end))") })
	check(t, s, `return coroutine.running(), 1 --> nil 1`)
}
