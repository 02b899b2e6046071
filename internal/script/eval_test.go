package script_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// eval runs a script that has no keys, and returns its formatted reply.
func eval(c *testkit.Client, source string) string { return testkit.Format(c.Do("EVAL", source, "0")) }

func TestScriptsGetKeysAndArguments(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		EVAL "return {KEYS, ARGV}" 2 a b "" d => [["a" "b"] ["" "d"]]
		EVAL "return {#KEYS, #ARGV}" 0        => [0 0]
		EVAL "return 1" 2 a                   => -ERR Number of keys can't be greater than number of args
		EVAL "return 1" -1                    => -ERR Number of keys can't be negative
		EVAL "return 1" x                     => -ERR value is not an integer or out of range
	`)
}

func TestTheCacheKeepsScriptsUntilFlushed(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run(`
		EVALSHA e0e1f9fabfc9d4800c877a703b823ac0578ff8db 0 => -NOSCRIPT No matching script. Please use EVAL.
		SCRIPT LOAD "return 1"                             => "e0e1f9fabfc9d4800c877a703b823ac0578ff8db"
		EVALSHA E0E1F9FABFC9D4800C877A703B823AC0578FF8DB 0 => 1
		SCRIPT LOAD "return ("                             => -ERR Error compiling script (new function): user_script:1: ...
		SCRIPT EXISTS e0e1f9fabfc9d4800c877a703b823ac0578ff8db e0 => [1 0]
		SCRIPT DEBUG NO  => +OK
		SCRIPT DEBUG YES => -ERR Gyre has no Lua debugger...
		SCRIPT KILL      => -NOTBUSY No scripts in execution right now.
	`)
	assert.Equal(t, "1", c.Info("number_of_cached_scripts"))
	assert.NotEqual(t, "0", c.Info("used_memory_lua"))
	c.Run(`
		SCRIPT FLUSH ASYNC
		EVALSHA_RO e0e1f9fabfc9d4800c877a703b823ac0578ff8db 0 => -NOSCRIPT...
	`)
	assert.Equal(t, "0", c.Info("used_memory_scripts"))
}

func TestNothingOfAScriptOutlivesIt(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		EVAL "redis.call('select', 1) redis.setresp(3) return redis.call('set', 'k', 1)" 0 => +OK
		EVAL "return {redis.call('get', 'k'), 1}" 0                                        => [nil 1]
		EVAL "local n = #ARGV setfenv(1, {}) return n" 0 a                                 => 1
		EVAL "local n = #ARGV setfenv(1, {}) return n" 0 a b                               => 2
		EVAL "setfenv(0, {})" 0                                                            => nil
		EVAL "return loadstring('return #ARGV')()" 0 a                                     => 1
		EVAL "getmetatable('').__index = {}" 0 => -ERR user_script:1: Attempt to modify a readonly table...
	`)
}

func TestDeclaredFlagsDecideAdmission(t *testing.T) {
	s := servertest.Start(t)
	c, other := s.Dial(), s.Dial()
	other.Run(`
		MULTI
		EVAL "#!lua\nreturn 1" 0 => +QUEUED
	`)
	c.Run(`
		SET k 1
		CONFIG SET maxmemory 1
		EVAL "return redis.call('get', 'k')" 0                           => "1"
		EVAL "return redis.call('set', 'k', 2)" 0                        => -OOM command not allowed...
		EVAL "redis.call('del', 'x') return redis.call('set', 'k', 2)" 0 => +OK
		EVAL "#!lua\nreturn 1" 0                                         => -OOM command not allowed...
		EVAL "#!lua flags=no-writes\nreturn 1" 0                         => 1
		EVAL "#!lua flags=allow-oom\nreturn redis.call('incr', 'k')" 0   => 3
	`)
	other.Run(`EXEC => -EXECABORT Transaction discarded because of: OOM...`)
	c.Run(`
		CONFIG SET maxmemory 0
		CLIENT PAUSE 60000 WRITE
		EVAL "#!lua flags=no-writes\nreturn 1" 0 => 1
		EVAL_RO "return 1" 0                     => 1
	`)
	other.Send("EVAL", "return 2", "0")
	c.AwaitInfo("blocked_clients", "1")
	c.Run(`CLIENT UNPAUSE`)
	other.Run(`=> 2`)
}

func TestALimitTooSmallForAnyKeyRefusesTheFirst(t *testing.T) {
	servertest.Start(t, "--maxmemory", "1").Dial().Run(`EVAL "redis.call('set', 'k', 1)" 0 => -OOM command not allowed...`)
}

func TestScriptsNeverBlock(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		EVAL "return redis.call('blpop', 'none', 0)" 0                      => nil
		EVAL "return redis.call('xread', 'block', 0, 'streams', 's', 0)" 0 => -ERR xread command is not allowed with BLOCK...
	`)
}

func TestScriptsHaveTheirCallersRights(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		ACL SETUSER u on nopass +eval +get +acl ~a*
		AUTH u x
		EVAL "return {redis.acl_check_cmd('get', 'a'), redis.acl_check_cmd('get', 'b')}" 0 => [1 nil]
		ACL LOG                                => []
		EVAL "redis.acl_check_cmd('get')" 0    => -ERR Wrong number of args...
		EVAL "return redis.call('get', 'b')" 0 => -ERR ACL failure in script: No permissions to access a key...
	`)
}

func TestOnlyDebugLetsScriptsRunAnyCommand(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		EVAL "return redis.pcall('client', 'getname')" 0 => -ERR This Redis command is not allowed from script
		DEBUG SET-DISABLE-DENY-SCRIPTS 1
		EVAL "return redis.pcall('client', 'getname')" 0 => nil
		EVAL "return redis.pcall('eval', '', 0)" 0       => -ERR This Redis command is not allowed from script
	`)
}

func TestAnErrorIsCountedOnce(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run(`
		EVAL "redis.call('select', 99)" 0         => -ERR DB index is out of range script: ...
		EVAL "return redis.pcall('select', 99)" 0 => -ERR DB index is out of range
		EVAL "error('x')" 0                       => -ERR user_script:1: x script: ...
	`)
	assert.Equal(t, "3", c.Info("total_error_replies"))
}

func TestRunawayScriptsFailAndTheServerLives(t *testing.T) {
	c := servertest.Start(t, "--script-max-memory", "4mb").Dial()
	c.Run(`SADD set member`)
	const emptied = `local e = {} for i = 1, 5e4 do e[i] = i end for i = 1, 5e4 do e[i] = nil end `
	for source, want := range map[string]string{
		`local t = {} for i = 1, 1e9 do t[i] = {i} end`:                          "not enough memory (see script-max-memory)",
		`local s = 'x' while true do s = s .. s end`:                             "not enough memory",
		`return redis.call('srandmember', 'set', -1e6)`:                          "not enough memory",
		`local s = ('x'):rep(1e6) redis.call('del', s, s, s, s, s, s, s, s)`:     "not enough memory",
		`local function f() return 1 + f() end return f()`:                       "stack overflow",
		`local function f() ('x'):gsub('x', f) end f()`:                          "C stack overflow",
		`local t = {} t[1], t[2] = t, t return t`:                                "larger than script-max-memory",
		`local t = {} for i = 1, 5e4 do t[i] = t end return t`:                   "larger than script-max-memory",
		emptied + `local t = {} for i = 1, 1e3 do t[i] = {map = e} end return t`: "larger than script-max-memory",
		emptied + `local t = {} for i = 1, 1e3 do t[i] = {set = e} end return t`: "larger than script-max-memory",
		`return assert(loadstring(('a=a '):rep(1e5)))`:                           "too many tokens",
		"return " + strings.Repeat("(", 1e5):                                     "too many syntax levels",
	} {
		assert.Contains(t, eval(c, source), want)
		assert.Equal(t, "1", eval(c, `return redis.call('scard', 'set')`))
	}
}

func TestAReplyEndsAtTheNestingLimit(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Send("EVAL", `local t = {} t[1] = t return t`, "0")
	want := strings.Repeat("[", 1000) + "-ERR reached lua stack limit" + strings.Repeat("]", 1000)
	assert.Equal(t, want, testkit.Format(c.Read()))
}
