package script_test

import (
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/check"
	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/persist/disk"
	"gyre/resp"
)

const loadCounter = `FUNCTION LOAD "#!lua name=counter\nredis.register_function('bump', function(k) return redis.call('incr', k[1]) end)"`

func TestLibrariesAreLoadedWholeOrNotAtAll(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run(loadCounter + ` => "counter"
		FCALL BUMP 1 k    => 1
		FCALL_RO bump 1 k => -ERR Can not execute a script with write flag using *_ro command.
		` + loadCounter + ` => -ERR Library 'counter' already exists
		FUNCTION LOAD "#!lua name=b\nredis.register_function('f', redis.log) redis.register_function('bump', redis.log)" => -ERR Function bump already exists
		FUNCTION LOAD "#!lua name=b\nredis.register_function('f', redis.log) redis.register_function('F', redis.log)" => -ERR Error registering functions: ERR Function already exists in the library
		FUNCTION LOAD REPLACE "#!lua name=counter\nwhile true do end" => -ERR Error registering functions: ERR FUNCTION LOAD timeout
		FCALL f 0      => -ERR Function not found
		FCALL bump 1 k => 2
	`)
	assert.Equal(t, "1", c.Info("number_of_functions"))
	c.Run(`
		FUNCTION DELETE counter => +OK
		FUNCTION LIST           => []
	`)
}

func TestWhatAFunctionKeepsCountsTowardsTheLimit(t *testing.T) {
	const load = `FUNCTION LOAD REPLACE "#!lua name=l\nlocal t = {} redis.register_function('hoard', function() t[#t+1] = ('x'):rep(3e6) return #t end)"`
	servertest.Start(t, "--script-max-memory", "8mb").Dial().Run(load + `
		FCALL hoard 0 => 1
		FCALL hoard 0 => 2
		FCALL hoard 0 => -ERR not enough memory...
		` + load + `
		FCALL hoard 0 => 1
		FUNCTION LOAD "#!lua name=m\nlocal d = 'x' for i = 1, 20 do d = d .. d end for i = 1, 99 do redis.register_function{function_name=i, callback=redis.log, description=d} end" => -ERR Error registering functions: ERR The names and descriptions...
	`)
}

func TestFunctionsSurviveARestart(t *testing.T) {
	s := servertest.Start(t)
	s.Dial().Run(loadCounter + `
		DEBUG RELOAD
		FCALL bump 1 k => 1
		SAVE
	`)
	require.NoError(t, check.Run([]string{filepath.Join(s.Dir, "dump.rdb")}, disk.OS{}, io.Discard))
	s = s.Restart("--appendonly", "yes") // whose base is made from the snapshot
	s.Dial().Run(`
		FCALL bump 1 k => 2
		FUNCTION LOAD "#!lua name=other\nredis.register_function('one', function() return 1 end)"
	`)
	for _, preamble := range []string{"yes", "no", "yes"} {
		s = s.Restart("--aof-use-rdb-preamble", preamble)
		c := s.Dial()
		c.Run(`
			FCALL one 0    => 1
			FCALL bump 1 n => 1
			DEL n
			BGREWRITEAOF
		`)
		c.AwaitInfo("aof_rewrite_in_progress", "0")
	}
	s.Dial().Run(`FUNCTION FLUSH`)
	s.Restart().Dial().Run(`FUNCTION LIST => []`)
}

func TestSetReplKeepsWritesButNotExpiriesFromTheLog(t *testing.T) {
	s := servertest.StartFrozen(t, "--appendonly", "yes")
	c := s.Dial()
	c.Run(`
		DEBUG SET-ACTIVE-EXPIRE 0
		SET due text PX 10
	`)
	s.Advance(time.Second)
	c.Run(`
		EVAL "redis.call('set','a',1) redis.set_repl(redis.REPL_REPLICA) redis.call('set','b',1) redis.call('get','due')" 0
		INCR due => 1
	`)
	s.Restart().Dial().Run(`MGET a b due => ["1" nil "1"]`)
}

func TestAnOldLogMayHoldScripts(t *testing.T) {
	var log []byte
	for _, line := range []string{
		`SCRIPT LOAD "return 1"`,
		`EVALSHA e0e1f9fabfc9d4800c877a703b823ac0578ff8db 0`,
		`EVAL "redis.call('select', 1) redis.call('incr', 'a') redis.call('publish', 'c', 'm') redis.call('incr', 'a')" 0`,
		`PUBLISH c m`,
		`EVAL "redis.call('set', 'b', math.random(1000)) error('late')" 0`,
	} {
		args, _ := resp.SplitLine([]byte(line))
		log = resp.AppendCommand(log, args...)
	}
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "appendonly.aof"), log, 0o600))
	servertest.Start(t, "--dir", dir, "--appendonly", "yes").Dial().Run(`
		GET b => "171"
		SELECT 1
		GET a => "2"
	`)
}

func TestPayloadsMoveBothWaysWithRedis(t *testing.T) {
	gyre, redis := servertest.Start(t).Dial(), testkit.Dial(t, testkit.StartRedis(t).Addr)
	gyre.Run(loadCounter)
	for _, pair := range [][2]*testkit.Client{{gyre, redis}, {redis, gyre}} {
		from, to := pair[0], pair[1]
		payload := string(from.Do("FUNCTION", "DUMP").Text)
		restore := func(args ...string) string {
			return testkit.Format(to.Do(append([]string{"FUNCTION", "RESTORE"}, args...)...))
		}
		assert.Equal(t, "+OK", restore(payload, "FLUSH"))
		assert.Equal(t, "-ERR Library counter already exists", restore(payload))
		assert.Equal(t, "+OK", restore(payload, "REPLACE"))
		assert.Equal(t, "-ERR DUMP payload version or checksum are wrong", restore(payload[1:], "FLUSH"))
		to.Run(`FCALL bump 1 k => 1`)
		assert.Equal(t, "-ERR given type is not a function", restore(string(to.Do("DUMP", "k").Text)))
		assert.Equal(t, from.Line("FUNCTION LIST WITHCODE"), to.Line("FUNCTION LIST WITHCODE"))
	}
}
