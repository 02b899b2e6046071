package luatest

import "testing"

// programs end by themselves: loops are short, and a function sees only older functions.
// Lists have no holes, and nothing shows an address or the order of a table's keys.
var programs = grammar{
	"program": {`local log = {}
local function put(...) if #log < 400 then log[#log+1] = show(...) end end
local <+num>, <+num>, <+num>, <+str>, <+str> = 1, 2, 7, "alpha beta", "x=10, y=20"
local <+list>, <+record> = {3, 1, 2}, {x = 1, y = 2}
local function <+func>(a, b, ...) return a, b or 0, ... end
local meta = {
  __index = function(_, k) put("index", k) return 5 end,
  __newindex = function(_, k, v) put("newindex", k, v) end,
  __call = function(_, ...) return select("#", ...), ... end,
  __unm = function() return -1 end,
  __tostring = function() return "object" end,
}
for i, event in ipairs{"add", "sub", "mul", "div", "mod", "pow", "concat", "eq", "lt"} do
  meta["__"..event] = function(a, b) put(event, type(a), type(b)) return i end
end
local <+object>, <+object> = setmetatable({}, meta), setmetatable({}, meta)<;>
global = 0
<guarded>
<statement>
<guarded>
<statement>
<statement>
<guarded>
put(<@num>, <@num>, <@str>, <@list>, <@record>, global)
return table.concat(log, "\n")`},

	"guarded": {"put(pcall(function(...) <block> end, <args>));"},
	"block": {
		"<{><statement><}>",
		"<{><statement>\n<statement><}>",
		"<{><statement>\n<statement>\n<statement>\nput(<@num>, <@num>, <@str>);<}>",
	},
	"statement": {
		"put(<any>, <any>);",
		"<place> = <num>;",
		"<place>, <place> = <num>, <num>;",
		"<@num>, <@num>, <@num> = <@num>, <@num>, <@num>;",
		"<place>, <place> = <call>;",
		"<@num>, <@str> = <num>, (<str>):sub(1, 24), <any>;",
		"<@object>[ <key> ], <@num> = <any>, <num>;",
		"local <+num>, <+str> = <num>, (<str>):sub(-24)<;>;",
		"local <+num>, <+num>, <+value> = <call><;>; put(<=>);",
		"local <+list> = {<num>, <num>, <call>}<;>;",
		"local <+record> = {x = <num>, ['y'] = <num>; <any>}<;>;",
		"local <+func> = <function><;>;",
		"<{>local <+list> = {} for i = 1, 3 do <=>[i] = i end local i = 1 i, <=>[i] = i + 1, <num> put(i, <=>);<}>",
		"do <block> end",
		"if <bool> then <block> end",
		"if <any> then <block> elseif <bool> then <block> else <block> end",
		"<{>for <+num> = <small!>, <small!> do<;> <block> <break> end<}>",
		"<{>for <+num> = 2, <small!>, -1.5 do<;> <break> <block> end<}>",
		"<{>for <+num>, <+num> in ipairs{<num>, <call>} do<;> <block> <break> end<}>",
		"<{>for <+str> in (<str>):sub(1, 6):gmatch(<pattern!>) do<;> put(<=>); <statement> end<}>",
		"do local k = 0 while k < 3 and <any> do k = k + 1 <block> <break> end end",
		"do <{>local k = 0 repeat k = k + 1 local <+num> = <num><;> <break> <statement> until k > 2 or <=> > 3<}> end",
		"do <{>local fs = {} for i = 1, 3 do local <+num> = i<;> fs[i] = function() <=> = <=> + i return <=>, <num> end <break> end\n" +
			"for _, f in ipairs(fs) do put(f()) put(f()) end<}> end",
		"do local function down(n, sum) if n == 0 then return sum end return down(n - 1, sum + <num>) end put(down(3, 0)) end",
		"do local o = {v = <num>} function o:add(n) self.v = self.v + n return self end put(o:add(<num>):add(1).v) end",
		"<guarded>",
		"put(pcall(function(...) <block> <fault> end));",
		"put(xpcall(function(...) <block> <fault> end, function(e) <@num> = 4 return {e} end));",
		"do <{>local co = coroutine.create(function(<+num>, ...)<;> put(coroutine.yield(<args>)); <block> put(coroutine.yield(<=>)); <ending> end)<}>\n" +
			"for i = 1, 4 do put(coroutine.resume(co, i, <any>)) put(coroutine.status(co)) end end",
		"<{>for <+num> in coroutine.wrap(function(...) for i = 1, 2 do coroutine.yield(<num>) end end) do<;> <block> <break> end<}>",
		"table.insert(<@list>, <num>);",
		"table.insert(<@list>, 1, <num>);",
		"put(table.remove(<@list><position>));",
		"do local t = {<small!>, <small!>, <small!>, <small!>, <small!>} table.sort(t<order>) put(t) end",
		"put(<values>);",
		"put(select('#', ...), ...);",
	},
	"break":    {"", "if <bool> then break end"},
	"position": {"", ", 1"},
	"order":    {"", ", function(a, b) return a > b end"},
	"ending":   {"return <args>", "<fault>"},
	"fault": {
		"error(<str>);", "error({code = <num>});", "error(<str>, 0);", "error(<str>, 2);", "error();", "assert(<bool>, <str>);",
		"return <any> + <any>", "return <any> .. <any>", "return <any> < <any>", "return #<any>", "return -<@str>",
		"return <@record>.z.z", "<@record>.z();", "<@num>();", "missing.x = 1;", "<@record>[nil] = 1;", "<@str>:absent();",
		"string.rep(<@list>);", "<@str>:sub({});", "for i = 1, <@list> do end", "setmetatable(<any>);",
	},
	"function": {
		"<{>function(<+num>, ...)<;> return <num>, <num> end<}>",
		"<{>function(<+num>, ...)<;> <block> return <num>, <num>, ... end<}>",
		"<{>function(<+num>, ...)<;> <block> return <call> end<}>",
		"<{>(function(<+num>)<;> return function(...) <=> = <=> + 1 return <=>, <num> end end)(<num>)<}>",
	},
	"call":  {"<@func>(<num>)", "<@func>(<num>, <num>, <num>)", "<@func>(<call>)", "<@object>(<num>)"},
	"args":  {"<any>", "<any>, <any>", "nil, <any>, nil", "<any>, <values>"},
	"place": {"<@num>", "<@record>.x", "<@num>", "<@record>['y']", "global"},
	"key":   {"'k'", "<small!>", "<str>", "true"},
	"any": {
		"<num>", "<str>", "<bool>", "nil", "<@list>", "<@record>", "(<values>)",
		"(<any> and <any>)", "(<any> or <any>)", "(<any> and <any> or <any>)", "(not <any> or <any>)",
	},
	"values": {
		"...", "<call>", "unpack(<@list>, 1, 3)", "select(2, <args>)", "select(-1, 0, ...)", "unpack({<args>}, <small!>, 3)",
		"(<str>):byte(<small!>, <small!>)", "(<str>):find(<pattern!>, <small!>)", "(<str>):match(<pattern!>)",
		"(<str>):gsub(<pattern!>, '[%0]')", "math.modf(<num>)", "pcall(<@func>, <num>)", "tonumber(<str>)",
	},
	"small!":   {"-2", "-1", "0", "1", "2", "3", "4"},
	"literal!": {"0", "1", "2", "3", "10", "255", "0.5", "1e3", "0x10", "3.25", "1e15", ".1"},
	"arith!":   {"+", "-", "*", "+", "-", "*", "/", "%"},
	"compare!": {"<", "<=", ">", ">=", "==", "~="},
	"num": {
		"<@num>", "<literal!>", "<place>", "<num> <arith!> <num>", "(<num> <arith!> <num>)", "- <num>", "(<small!>) ^ <small!>",
		"#<@str>", "#<@list>", "(<@list>[<small!>] or 0)", "(<call>)", "(<bool> and <num> or <num>)", "('12' <arith!> <num>)",
		"math.floor(<num>)", "math.max(<num>, <num>)", "math.abs(<num>)", "select('#', <args>)",
		"(<@object> <arith!> <num>)", "(<num> ^ <@object>)", "(- <@object>)", "<@object>[ <key> ]", "(<@str> .. <@object>)",
	},
	"text!":    {`""`, `"a"`, `'10'`, `"Hello, World"`, `"a\0b\n"`, `[[(x(y))]]`, `" 0x1f "`, `"\200z"`},
	"pattern!": {`"%a+"`, `"(%w)(%w)"`, `"%d*"`, `"."`, `"(.-)="`, `"%b()"`, `"[^%s,]+"`, `"%f[%w]%w"`},
	"str": {
		"<@str>", "<text!>", "<str> .. <str>", "(<str> .. (<num>) .. <str>)", "tostring(<num>)", "tostring(<bool>)", "type(<any>)",
		"tostring(<@object>)", "<@str>:upper()", "(<str>):reverse()", "(<str>):sub(<small!>, <small!>)", "<@str>:rep(<small!>)",
		"('%5s|%.3f'):format(<str>, <num>)", "table.concat(<@list>, ','):sub(1, 30)", "(<bool> and <str> or <str>)",
		"((<str>):gsub(<pattern!>, function(c) put(c) return <num> end, 2))",
	},
	"bool": {
		"(<num> <compare!> <num>)", "(<str> <compare!> <str>)", "true", "false", "(not <any>)", "(<any> == <any>)",
		"(<bool> and <bool>)", "(<bool> or <bool> and <bool>)", "(<@object> <compare!> <@object>)", "rawequal(<any>, <any>)",
	},
}

func TestGeneratedPrograms(t *testing.T) {
	compare(t, withLua, programs.generate("program", *seed, 400**scale))
}
