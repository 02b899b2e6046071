package gyre_test

import (
	"bytes"
	"io/fs"
	"os"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre"
	"gyre/internal/testkit"
)

func TestEveryCloseReportsAFailedSave(t *testing.T) {
	dir := t.TempDir()
	s := start(t, "--dir", dir, "--save 3600 1")
	require.NoError(t, os.Remove(dir))
	testkit.Dial(t, s.Addr()).Run("SHUTDOWN => -ERR Errors trying to SHUTDOWN...")
	var closers sync.WaitGroup
	for range 4 {
		closers.Go(func() { assert.ErrorIs(t, s.Close(), fs.ErrNotExist) })
	}
	closers.Wait()
	awaitDone(t, s)
	assert.ErrorIs(t, s.Close(), fs.ErrNotExist)
}

func TestDoneTellsOfAClientsShutdown(t *testing.T) {
	dir := t.TempDir()
	s := start(t, "--dir", dir, "--save 3600 1")
	c := testkit.Dial(t, s.Addr())
	c.Run("SET k v")
	select {
	case <-s.Done():
		t.Fatal("done while it serves")
	default:
	}
	c.Send("SHUTDOWN", "NOSAVE")
	awaitDone(t, s)
	assert.NoError(t, s.Close())
	assert.NoFileExists(t, dir+"/dump.rdb")
}

func TestCloseCutsShortAShutdownThatWaitsForReplicas(t *testing.T) {
	dir := t.TempDir()
	s := start(t, "--dir", dir, "--save 3600 1", "--shutdown-timeout 3600")
	c := testkit.Dial(t, s.Addr())
	testkit.Dial(t, s.Addr()).Send("PSYNC", "?", "-1")
	c.AwaitInfo("connected_slaves", "1")
	c.Run("SET k v")
	testkit.Dial(t, s.Addr()).Send("SHUTDOWN", "NOSAVE")
	c.AwaitInfo("blocked_clients", "1")
	assert.NoError(t, s.Close())
	assert.NoFileExists(t, dir+"/dump.rdb")
}

// cue is a log that reports a script's call of redis.log with the word "running".
type cue chan struct{}

func (c cue) Write(line []byte) (int, error) {
	if bytes.HasSuffix(line, []byte(" running\n")) {
		close(c)
	}
	return len(line), nil
}

func TestCloseKeepsHalfAScriptOutOfAFirstRewrite(t *testing.T) {
	dir, started := t.TempDir(), make(cue)
	s, err := gyre.Options{Log: started}.Start("--dir", dir, "--rdb-key-save-delay 60000000")
	require.NoError(t, err)
	c := testkit.Dial(t, s.Addr())
	c.Run("SET k before\nSAVE")
	c.Write("CONFIG SET appendonly yes\r\n" +
		`EVAL "redis.call('SET', 'k', 'half') redis.log(redis.LOG_WARNING, 'running') while true do end" 0` + "\r\n")
	<-started
	assert.ErrorContains(t, s.Close(), "half done")
	testkit.Dial(t, start(t, "--dir", dir, "--appendonly yes").Addr()).Run(`GET k => "before"`)
}

func TestCloseKeepsAScriptWholeOrNotAtAll(t *testing.T) {
	const (
		write   = `redis.call("SET", "k", "script") `
		running = `redis.log(redis.LOG_WARNING, "running") `
		forever = `while true do pcall(function() while true do end end) end`
	)
	for name, tc := range map[string]struct{ flag, script, failure, kept string }{
		"ends in time":        {"--save 3600 1", write + running + `for i = 1, 1e5 do end`, "", `"script"`},
		"has not written":     {"--save 3600 1", running + forever, "", `"before"`},
		"has written, to RDB": {"--save 3600 1", write + running + forever, "half done", "nil"},
		"has written, to AOF": {"--appendonly yes", write + running + forever, "", `"before"`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// With no threshold the script never gives the loop a turn.
			args, started := []string{"--dir", t.TempDir(), tc.flag, "--busy-reply-threshold 0"}, make(cue)
			s, err := gyre.Options{Log: started}.Start(args...)
			require.NoError(t, err)
			c := testkit.Dial(t, s.Addr())
			c.Run("SET k before")
			c.Send("EVAL", tc.script, "0")
			<-started
			if err := s.Close(); tc.failure == "" {
				assert.NoError(t, err)
			} else {
				assert.ErrorContains(t, err, tc.failure)
			}
			testkit.Dial(t, start(t, args...).Addr()).Run("GET k => " + tc.kept)
		})
	}
}
