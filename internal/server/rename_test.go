package server_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/server"
	"gyre/internal/server/servertest"
)

func TestRenamedCommands(t *testing.T) {
	c := servertest.Start(t, "--rename-command", "config", "Hidden", "--rename-command", "FLUSHALL", "").Dial()
	c.Run(`
		CONFIG GET timeout    => -ERR unknown command 'CONFIG'...
		hidden GET timeout    => ["timeout" "0"]
		FLUSHALL              => -ERR unknown command 'FLUSHALL'...
		""                    => -ERR unknown command ''...
		COMMAND INFO flushall => [nil]
		COMMAND LIST FILTERBY PATTERN flush* => ["flushdb"]
		ACL SETUSER default -config|get -flushall
		hidden GET timeout    => -NOPERM User default has no permissions to run the 'config|get' command
	`)
	assert.NotContains(t, strings.ToLower(c.Line("COMMAND")), "hidden")
}

func TestTheJournalKeepsDeclaredNamesAndReplayTakesBoth(t *testing.T) {
	s := servertest.Start(t, "--appendonly", "yes", "--rename-command", "incr", "up", "--rename-command", "xgroup", "xg")
	require.NoError(t, s.Loaded())
	s.Dial().Run("UP n => 1\nXG CREATE s g 0 MKSTREAM")
	s.Stop()
	logs, err := filepath.Glob(filepath.Join(s.Dir, "appendonlydir", "*.incr.aof"))
	require.NoError(t, err)
	require.Len(t, logs, 1)
	logged, err := os.ReadFile(logs[0])
	require.NoError(t, err)
	assert.Regexp(t, `(?is)\nincr\r.*\nxgroup\r`, string(logged))

	require.NoError(t, os.WriteFile(logs[0], append(logged, "*2\r\n$2\r\nUP\r\n$1\r\nn\r\n"...), 0o600))
	s = s.Restart("--rename-command", "xg", "")
	require.NoError(t, s.Loaded())
	s.Dial().Run("GET n => \"2\"\nEXISTS s => 1")
}

func TestBadRenamesStopTheStart(t *testing.T) {
	for names, want := range map[string]string{
		"nothing x":    "nothing: no such command",
		"config|get x": "config|get: no such command",
		"get SET":      "get: the new name already exists",
	} {
		cfg, err := config.Load([]string{"--rename-command " + names}, nil)
		require.NoError(t, err)
		_, err = server.New(cfg, server.Options{Log: logging.New(t.Output()), AnyPort: true})
		assert.EqualError(t, err, "command line: --rename-command "+want)
	}
}
