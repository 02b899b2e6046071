package persistence_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/internal/testkit/faultfs"
)

func TestAppendOnlyStartsFromALoneSnapshot(t *testing.T) {
	r := start(t)
	r.Run("SET a 1\nSAVE")
	r = r.restart(appendOnly("always")...)
	r.Run("INCR a => 2")
	r.afterPowerLoss(appendOnly("no")...).Run(`GET a => "2"`)
}

func TestReplayKeepsDeadlines(t *testing.T) {
	r := start(t, appendOnly("no")...)
	r.Run(`
		SET set v EX 100
		SETEX setex 100 v
		MSET expire v getex v
		EXPIRE expire 100
		GETEX getex EX 100
		SET changed 1 EX 10
		INCR changed
		SET kept v EX 10
		PERSIST kept
		SET extended v EX 10
		EXPIRE extended 100
		SET source v EX 10
		COPY source copy
		PERSIST copy
		SET reborn v EX 1`)
	r.Advance(2 * time.Second)
	r.Run("RPUSH reborn item")
	r.Stop()
	r.Advance(38 * time.Second)
	r = r.restart()
	for _, key := range []string{"set", "setex", "expire", "getex", "extended"} {
		r.Run("TTL " + key + " => 60")
	}
	r.Run(`
		MGET changed source kept copy => [nil nil "v" "v"]
		LRANGE reborn 0 -1 => ["item"]
		SADD changed member`)
	r.restart().Run("TTL changed => -1")
}

// folderWithData returns a folder with an RDB file and an AOF, one of them edited.
func folderWithData(t *testing.T, name string, edit func(string) string) string {
	r := start(t, appendOnly("no")...)
	r.Run("SET a 1\nSET b 2\nSAVE")
	r.Stop()
	require.NoError(t, os.WriteFile(filepath.Join(r.Dir, name), []byte(edit(r.file(name))), 0o644))
	return r.Dir
}

func expectRefusal(t *testing.T, dir, reason string, args ...string) {
	t.Helper()
	before := contents(t, dir)
	require.ErrorContains(t, launch(t, faultfs.New(t, dir), dir, append(args, "--save", "1 0")...).Wait(), reason)
	assert.Equal(t, before, contents(t, dir))
}

func TestTornTailIsCutOnlyIfAllowed(t *testing.T) {
	for _, tail := range []string{"*3\r\n$3\r\nSE", "*1\r\n$5\r\nMULTI\r\n*2\r\n$4\r\nINCR\r\n$1\r\na\r\n", "\x00\x00\x00"} {
		dir := folderWithData(t, firstIncrement, func(log string) string { return log + tail })
		expectRefusal(t, dir, "torn tail at offset 77", appendOnly("no", "--aof-load-truncated", "no")...)
		r := startIn(t, dir, appendOnly("no")...)
		r.Run("INCR a => 2")
		r.restart("--aof-load-truncated", "no").Run(`MGET a b => ["2" "2"]`)
	}
}

func TestDamageStopsStartUpAndChangesNothing(t *testing.T) {
	replace := func(from, to string) func(string) string {
		return func(data string) string { return strings.Replace(data, from, to, 1) }
	}
	halve := func(data string) string { return data[:len(data)/2] }
	for _, test := range []struct {
		name   string
		edit   func(string) string
		reason string
	}{
		{"dump.rdb", halve, "offset"},
		{"dump.rdb", replace("redis-bits", "redis-bots"), "checksum"},
		{"appendonlydir/appendonly.aof.1.base.rdb", halve, "base.rdb"},
		{firstIncrement, replace("*3", "?3"), `incr.aof" is damaged at offset 23`},
		{firstIncrement, replace("SET", "ZET"), `offset 23: unknown command "ZET"`},
		{firstIncrement, func(log string) string { return log + "*2\r\n$4\r\nLPOP\r\n$1\r\na\r\n" }, "offset 77: lpop failed: WRONGTYPE"},
		{manifestFile, replace("1.incr", "7.incr"), "lists a file that cannot be read"},
		{manifestFile, replace("type i", "type x"), "line 2"},
	} {
		var args []string
		if test.name != "dump.rdb" {
			args = appendOnly("no")
		}
		dir := folderWithData(t, test.name, test.edit)
		expectRefusal(t, dir, test.reason, args...)
		expectRefusal(t, dir, test.reason, append(args, "--key-load-delay", "1")...) // in the background
	}
}

// startSlowLoad returns a server that takes at least half a second to load 500 keys.
func startSlowLoad(t *testing.T, args ...string) *rig {
	r := start(t, args...)
	r.Run("DEBUG POPULATE 500\nSAVE\nBGREWRITEAOF")
	r.awaitIdle()
	s := r.Restart("--key-load-delay", "1000", "--save", "3600 1")
	return &rig{s, s.Dial(), t, r.files}
}

func TestClientsDuringALoad(t *testing.T) {
	r := startSlowLoad(t)
	r.Run(`
		GET key:1     => -LOADING Redis is loading the dataset in memory
		PING          => -LOADING...
		SAVE          => -LOADING...
		DEBUG RELOAD  => -LOADING...
		SELECT 0      => +OK
		CONFIG SET appendonly yes`)
	r.expectInfo("loading:1")
	assert.Equal(t, len(r.file("dump.rdb")), r.number("loading_total_bytes"))
	testkit.Await(t, "progress", func() bool { return r.number("loading_loaded_bytes") > 0 })
	r.AwaitInfo("loading", "0")
	r.Run("SET a 1\nDBSIZE => 501")
	r.restart(appendOnly("no", "--key-load-delay", "0")...).Run("DBSIZE => 501")
}

func TestShutdownDuringALoadSavesNothing(t *testing.T) {
	for _, args := range [][]string{nil, appendOnly("always")} {
		r := startSlowLoad(t, args...)
		before := contents(t, r.Dir)
		r.expectInfo("loading:1")
		r.Send("SHUTDOWN", "SAVE")
		require.NoError(t, r.Wait())
		assert.Equal(t, before, contents(t, r.Dir))
	}
}
