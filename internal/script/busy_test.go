package script_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// overrun sends an endless request, and returns its client and another that has been told BUSY.
func overrun(t *testing.T, s *servertest.Server, request ...string) (runner, other *testkit.Client) {
	runner, other = s.Dial(), s.Dial()
	other.Run(`CONFIG SET lua-time-limit 1`)
	runner.Send(request...)
	testkit.Await(t, "BUSY", func() bool { return strings.HasPrefix(other.Line("PING"), "-BUSY") })
	return runner, other
}

func TestScriptKillEndsAScriptThatCatchesErrors(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		runner, other := overrun(t, start(), "EVAL", "while true do pcall(function() while true do end end) end", "0")
		runner.Send("PING")
		other.Run(`
			GET k          => -BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.
			FUNCTION KILL  => -BUSY...
			FUNCTION STATS => -BUSY...
			SCRIPT KILL    => +OK
		`)
		runner.Run(`
			=> -ERR Script killed by user with SCRIPT KILL... script: ...
			=> +PONG
			EVAL "return 1" 0 => 1
		`)
		other.Run(`PING => +PONG`)
	})
}

func TestFunctionKillEndsAFunction(t *testing.T) {
	s := servertest.Start(t)
	s.Dial().Run(`FUNCTION LOAD "#!lua name=l\nredis.register_function('spin', function() while true do end end)"`)
	runner, other := overrun(t, s, "FCALL", "spin", "1", "k")
	other.Run(`
		SCRIPT KILL    => -BUSY Redis is busy running a script. You can only call FUNCTION KILL or SHUTDOWN NOSAVE.
		FUNCTION STATS => ["running_script" ["name" "spin" "command" ["FCALL" "spin" "1" "k"] "duration_ms" ...
		FUNCTION KILL  => +OK
	`)
	runner.Run(`=> -ERR Script killed by user with SCRIPT KILL... script: spin, on @user_function:2.`)
}

func TestHalfAScriptNeverReachesTheLog(t *testing.T) {
	s := servertest.Start(t, "--appendonly", "yes", "--appendfsync", "always")
	s.Dial().Run(`SET before 1`)
	runner, other := overrun(t, s, "EVAL", "redis.call('set', 'half', 1) while true do end", "0")
	other.Run(`
		SCRIPT KILL => -UNKILLABLE...
		SHUTDOWN    => -BUSY...
	`)
	other.Send("SHUTDOWN", "NOSAVE")
	runner.ExpectClosed()
	require.NoError(t, s.Wait())
	assert.Equal(t, `["before"]`, s.Restart().Dial().Line("KEYS *"))
}

func TestAWaitingSignalDoesNotSaveHalfAScript(t *testing.T) {
	s := servertest.Start(t, "--save", "3600 1")
	_, other := overrun(t, s, "EVAL", "redis.call('set', 'half', 1) while true do end", "0")
	s.Signal(os.Interrupt)
	other.Send("SHUTDOWN", "NOSAVE")
	require.NoError(t, s.Wait())
	assert.Equal(t, `[]`, s.Restart().Dial().Line("KEYS *"))
}
