package script_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// scripts give the same replies in Redis 7.0 and 7.2.
const scripts = `
return {1, 2.9, -2.9, 'a', true, false, {}, {{1}}, nil, 5}
return {1e100, 0/0, redis.call}
return {{ok='a\r\nb'}, {err='E a\r\nb'}, {double=1.5}, {big_number='1\n2'}, {ok=1}}
return {{map={a=1}}, {set={a=1}}, {verbatim_string={format='md', string='x'}}, {verbatim_string={}}}
return setmetatable({}, {__index=function() error('raw') end})
return {err='no code'}
return {redis.error_reply('word'), redis.error_reply('-CODE text\n'), redis.error_reply(1), redis.status_reply('S')}
return {redis.call('set', 's', 1), redis.call('get', 's'), redis.call('incr', 's'), redis.call('del', 's')}
return {redis.call('hgetall', 'h'), redis.call('smembers', 'set'), redis.call('zrange', 'z', 0, -1, 'withscores')}
return {type(redis.call('get', 'none')), type(redis.call('lpop', 'none', 2)), redis.call('mget', 'none', 'h')}
return {redis.call('echo', 3), redis.call('echo', 0.5), redis.call('echo', 2^53), redis.call('echo', '')}
return redis.call('zscore', 'z', 'm')
return redis.call('incr', 'h')
return redis.pcall('incr', 'h')
return {pcall(redis.call, 'incr', 'h')}
return {pcall(error, {1})}
return {pcall(function(...) return ... end, 1, 2)}
return redis.call('nope')
return redis.call('get')
return redis.call('multi')
return redis.pcall()
return redis.call('get', {})
error('text')
error({err='CODE text'})
error()
local function f() local t = nil; return t.x end f()
return missing
x = 1
redis.call = nil
return {redis.sha1hex(''), redis.sha1hex(1), redis.replicate_commands(), redis.breakpoint()}
redis.sha1hex()
redis.setresp(4)
redis.set_repl(4)
redis.log(redis.LOG_DEBUG)
redis.log('a', 'b')
return {redis.REPL_NONE, redis.REPL_AOF, redis.REPL_REPLICA, redis.REPL_ALL, redis.LOG_WARNING}
return redis.acl_check_cmd('nope')
return (`

// requests do too. The order of FUNCTION LIST does not matter with one function.
const requests = `
EVAL_RO "return redis.call('del', 'h')" 0
EVAL_RO "return redis.call('publish', 'c', 'm')" 0
EVAL_RO "#!lua\nreturn 1" 0
EVAL "#!lua" 0
EVAL "#!js\n" 0
EVAL "#!lua \"\n" 0
EVAL "#!lua a=b\n" 0
EVAL "#!lua flags=no-writes,\n" 0
EVAL "#!lua flags=no-cluster,allow-stale\nerror('second line')" 0
SCRIPT FLUSH now
SCRIPT DEBUG maybe
FUNCTION LOAD "return 1"
FUNCTION LOAD "#!lua\n"
FUNCTION LOAD "#!lua name=a name=b\n"
FUNCTION LOAD "#!lua name=a b\n"
FUNCTION LOAD "#!lua name=a-b\n"
FUNCTION LOAD "#!js name=a\n"
FUNCTION LOAD "#!lua name=a\n"
FUNCTION LOAD "#!lua name=a\n("
FUNCTION LOAD now "#!lua name=a\n"
FUNCTION LOAD "#!lua name=a\nredis.call('ping')"
FUNCTION LOAD "#!lua name=a\nredis.register_function('f')"
FUNCTION LOAD "#!lua name=a\nredis.register_function{function_name='f'}"
FUNCTION LOAD "#!lua name=a\nredis.register_function{function_name='f', callback=redis.log, flags={'x'}}"
FUNCTION LOAD "#!LUA NAME=a\nredis.register_function{function_name='f', description='d', flags={'no-writes'}, callback=function(k, a) return {k, a, KEYS} end}"
FCALL_RO f 1 k a
FCALL f x
FUNCTION LIST WITHCODE LIBRARYNAME A*
FUNCTION LIST LIBRARYNAME b
FUNCTION LIST LIBRARYNAME
FUNCTION LIST WITHCODE WITHCODE
FUNCTION STATS
FUNCTION KILL
FUNCTION DELETE A
FUNCTION RESTORE x y
FUNCTION FLUSH now
FUNCTION FLUSH`

func TestRepliesAreThoseOfRedis(t *testing.T) {
	gyre, redis := servertest.Start(t).Dial(), testkit.Dial(t, testkit.StartRedis(t).Addr)
	for protocol := 2; protocol <= 3; protocol++ {
		for _, c := range []*testkit.Client{gyre, redis} {
			c.Run("HELLO " + strconv.Itoa(protocol) + `
				HSET h f v
				SADD set m
				ZADD z 1.5 m
			`)
		}
		for source := range strings.SplitSeq(scripts, "\n") {
			for _, source := range []string{source, "redis.setresp(3) " + source} {
				assert.Equal(t, eval(redis, source), eval(gyre, source), "RESP%d: %s", protocol, source)
			}
		}
		for request := range strings.SplitSeq(strings.TrimSpace(requests), "\n") {
			assert.Equal(t, redis.Line(request), gyre.Line(request), "RESP%d: %s", protocol, request)
		}
	}
}
