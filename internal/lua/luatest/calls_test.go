package luatest

import "testing"

// calls are single calls of library functions, on arguments that are often malformed.
var calls = grammar{
	"search": {
		`local s, p, t = "<subject>", "<anchor!><pattern>", {}
return try(string.find, s, p, <index!>), try(string.match, s, p), try(string.gsub, s, p, "<replacement!>"),
  try(function() for a, b in s:gmatch(p) do t[#t+1] = show(a, b) end return t end)`,
	},
	"subject":      {"<letter!><letter!><letter!>", "<letter!>", "<subject><subject>", "<subject><subject><subject>"},
	"letter!":      {"a", "a", "a", "b", "b", "1", " ", "(", ")", "-", "]", `\0`, "A"},
	"anchor!":      {"", "", "", "^"},
	"index!":       {"1", "2", "-3", "0", "50"},
	"replacement!": {"x", "[%0]", "%1", "%2%1", "%%", ""},
	"pattern":      {"<item!><repeat!>", "<item!><repeat!>", "<pattern><pattern>", "<pattern><pattern><pattern>", "(<pattern>)", "<pattern><special!>"},
	"repeat!":      {"", "", "*", "+", "-", "?", "*"},
	"item!":        {"a", "b", ".", ".", "%a", "%W", "%d", "[ab]", "[^a]", "[<member!><member!><member!>]"},
	"member!":      {"a", "-", "]", "^", "%s", "%", "0-9", "b"},
	"special!":     {"()", "%1", "%2", "%b()", "%baa", "%f[a]", "%f[^a]", "$", "(", ")", "%", "[", "*"},

	"format":     {`return ("%<flag!><flag!><width!><precision!><verb!>|"):format(<number!>)`},
	"flag!":      {"", "", "", "-", "+", " ", "#", "0"},
	"width!":     {"", "", "1", "8", "25"},
	"precision!": {"", "", ".", ".1", ".3", ".14", ".17", ".40"},
	"verb!":      {"d", "i", "o", "u", "x", "X", "e", "E", "f", "g", "g", "G", "s", "c"},
	"number!":    {"0", "<digit!>", "-<digits>", "<digits>", "<digits>.5", "0.<digits>", "-<digits>.<digits>e-<digit!>", "<digits>e<digit!>", "2^<digit!><digit!>", "1/0"},
	"digits":     {"<digit!>", "<digit!><digit!>", "<digits><digits>"},
	"digit!":     {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"},

	"roundtrip": {`local v = <value> return try(cjson.encode, v), try(cmsgpack.pack, v), cmsgpack.unpack(cmsgpack.pack(v))`},
	"value": {
		"<number!>", `"<subject>"`, "true", "nil", "{}", "{<value>}", "{<value>, <value>, <value>}",
		"{key = <value>}", "{[<number!>] = <value>}",
	},
	"decode": {`return cjson.decode([==[<json>]==])`},
	"json": {
		"<digits>", `"<escape!><escape!>"`, "null", "false", "-<digits>.<digits>E-<digit!>", "[]", "[<json>, <json>,<json>]",
		`{"a":<json>, "<escape!>" : <json>}`, "[<json>]", " <json>\n", "<json><noise!>",
	},
	"escape!": {"a", "bc", "é", `\n`, `\\`, `\"`, `\u0<digit!><digit!>f`, `\ud83d\udc<digit!>0`},
	"noise!":  {"", "", "", ",", "]", "}", `"`, ":", "e", "x", "."},

	"unpack":  {`return cmsgpack.unpack("<bytes><bytes><bytes>")`},
	"bytes":   {`\00<digit!>`, `\1<marker!>`, `\2<marker!>`, "<bytes><bytes>", `\0<bytes><bytes>`, `\14<digit!><bytes><bytes>`},
	"marker!": {"02", "03", "04", "05", "08", "09", "17", "20", "22", "29", "30", "45", "46"},

	"struct": {`local f = "<option!><option!><option!><option!>"
local s = struct.pack(f, <number!>, <number!>, <number!>, <number!>) return s, try(struct.size, f), struct.unpack(f, s)`},
	"option!": {"b", "B", "h", "H", "i", "I", "l", "L", "T", "f", "d", "x", "s", "c", "c0", "i<digit!>", "I1<digit!>", ">", "> ", "<", "!", "!4"},
}

func TestGeneratedCalls(t *testing.T) {
	for rule, reference := range map[string]oracle{
		"search": withLua, "format": withLua,
		"roundtrip": withRedis, "decode": withRedis, "unpack": withRedis, "struct": withRedis,
	} {
		t.Run(rule, func(t *testing.T) {
			compare(t, reference, calls.generate(rule, *seed, 1000**scale))
		})
	}
}
