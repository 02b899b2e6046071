package luatest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/lua"
)

func TestLibrariesStopAtTheMemoryLimit(t *testing.T) {
	const prelude = `local big = ("x"):rep(1e5)
local function hoard(f) local t = {} for i = 1, 200 do t[i] = f() end end
local wide = {} for i = 1, 200 do wide[i] = big end `
	for _, chunk := range []string{
		`big:rep(200)`,
		`big:gsub(".", ("y"):rep(200))`,
		`big:gsub(".+", ("%0"):rep(200))`,
		`local function nest(n) return big:gsub("$", function() return n > 0 and nest(n - 1) and "" end) end nest(80)`,
		`("%s"):rep(200):format(unpack(wide))`,
		`("%q"):rep(200):format(unpack(wide))`,
		`hoard(function() return big:upper() end)`,
		`hoard(function() return big:reverse() end)`,
		`cjson.encode(wide)`,
		`cjson.encode_sparse_array(false, 0) cjson.encode({[1e7] = 1})`,
		`cjson.decode("[" .. ("[],"):rep(2e5) .. "1]")`,
		`cmsgpack.pack(wide)`,
		`cmsgpack.unpack("\221\0\8\0\0" .. ("\144"):rep(2^19))`,
		`struct.pack(("s"):rep(200), unpack(wide))`,
	} {
		s := newState()
		s.MemoryLimit = 4 << 20
		_, err := evaluate(t, s, prelude)
		require.Nil(t, err)
		if _, err = evaluate(t, s, prelude+";"+chunk); assert.NotNil(t, err, chunk) {
			assert.Equal(t, lua.OutOfMemory, err.Kind, "%s: %v", chunk, err)
		}
	}
}

func TestLongCallsCanBeInterrupted(t *testing.T) {
	for _, chunk := range []string{
		`text:sub(1, 50):match(("a*"):rep(20) .. "b")`,
		`text:find(".-b")`,
		`text:find("%bab")`,
		`text:find("(a*)%1b")`,
		`text:find("[" .. ("b"):rep(1e4) .. "]")`,
		`text:gsub("", ("%0"):rep(1e4))`,
		`for i = 1, 1000 do text:find("b", 1, true) end`,
		`struct.size(("b"):rep(1e5))`,
		`local t = {} for i = 1, 8 do t = {t, t, t, t, t} end cjson.encode(t)`,
		`local t = {} for i = 1, 8 do t = {t, t, t, t, t} end cmsgpack.pack(t)`,
	} {
		s := newState()
		s.Hook = func(s *lua.State) { s.Abort(lua.String("stopped")) }
		if _, err := evaluate(t, s, `local text = ("a"):rep(1e5); `+chunk); assert.NotNil(t, err, chunk) {
			assert.Equal(t, lua.Aborted, err.Kind, "%s: %v", chunk, err)
		}
	}
}

func TestWalkingALargeTableCountsAsSteps(t *testing.T) {
	const prelude = `full, emptied = {}, {} for i = 1, 5e4 do full[i], emptied[i] = i, i end for i = 1, 5e4 do emptied[i] = nil end`
	for _, statement := range []string{
		`cjson.encode(emptied)`, `cmsgpack.pack(emptied)`, `table.maxn(emptied)`, `next(emptied)`,
		`full.a = 1 full[-i] = 1 full[-i] = nil`, // each new key has the table resized
	} {
		s := newState()
		_, err := evaluate(t, s, prelude)
		require.Nil(t, err)
		calls := 0
		s.Hook = func(*lua.State) { calls++ }
		_, err = evaluate(t, s, "for i = 1, 100 do "+statement+" end")
		require.Nil(t, err)
		assert.Greater(t, calls, 5, statement)
	}
}

func TestRefusalsThatLuaDoesNotHave(t *testing.T) {
	for chunk, want := range map[string]string{
		`loadstring(string.dump(function() end))()`: "attempt to call a nil value",
		`("ab"):rep(2^31 - 1)`:                      "string length overflow",
		`("a"):rep(1e5):match(("a?"):rep(1e5))`:     "pattern too complex",
	} {
		if _, err := evaluate(t, newState(), chunk); assert.NotNil(t, err, chunk) {
			assert.Contains(t, err.Error(), want)
		}
	}
}
