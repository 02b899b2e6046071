package persistence_test

import (
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit/faultfs"
)

func TestSaveIsDurableWhenItReplies(t *testing.T) {
	r := start(t)
	r.Advance(7 * time.Second)
	r.Run(`
		LASTSAVE  => 2000000000
		MSET a 1 b 2
		SAVE      => +OK
		LASTSAVE  => 2000000007
		SET c 3`)
	r.expectInfo("rdb_changes_since_last_save:1", "rdb_saves:1")
	r = r.afterPowerLoss()
	r.Run(`MGET a b c => ["1" "2" nil]`)
	r.expectInfo("rdb_changes_since_last_save:0", "rdb_last_load_keys_loaded:2")
}

func TestBackgroundSave(t *testing.T) {
	r := start(t)
	await, release := r.hold("dump.rdb")
	r.Run(`
		SET a 1
		BGSAVE now       => -ERR syntax error
		BGSAVE           => +Background saving started
		BGSAVE           => -ERR Background save already in progress
		BGSAVE SCHEDULE  => -ERR Background save already in progress
		SAVE             => -ERR Background save already in progress
		BGREWRITEAOF     => +Background append only file rewriting scheduled
		SET a 2`)
	await()
	r.Advance(3 * time.Second)
	r.expectInfo("rdb_bgsave_in_progress:1", "rdb_current_bgsave_time_sec:3", "aof_rewrite_scheduled:1")
	release()
	r.awaitIdle()
	r.expectInfo("rdb_last_bgsave_time_sec:3", "rdb_last_save_time:2000000003", "rdb_changes_since_last_save:1", "aof_rewrites:1")
	r.afterPowerLoss().Run(`GET a => "1"`)
	r.afterPowerLoss(appendOnly("no")...).Run(`GET a => "2"`)
}

func TestBackgroundSaveWaitsForARewrite(t *testing.T) {
	r := start(t)
	_, release := r.hold("base")
	r.Run(`
		BGREWRITEAOF     => +Background append only file rewriting started
		BGREWRITEAOF     => -ERR Background append only file rewriting already in progress
		BGSAVE           => -ERR Another child process is active (AOF?): can't BGSAVE right now...
		BGSAVE SCHEDULE  => +Background saving scheduled
		SET a 1`)
	release()
	r.AwaitInfo("rdb_changes_since_last_save", "0")
	r.restart().Run(`GET a => "1"`)
}

func TestSnapshotsNeverSplitATransaction(t *testing.T) {
	r := start(t)
	r.Run(`
		MULTI
		SAVE  => -ERR Command not allowed inside a transaction
		EXEC  => -EXECABORT...
		MULTI
		INCR a
		BGSAVE
		BGREWRITEAOF
		INCR a
		EXEC  => [1 +Background saving scheduled +Background append only file rewriting scheduled 2]`)
	r.AwaitInfo("rdb_changes_since_last_save", "0")
	r.awaitIdle()
	r.afterPowerLoss().Run(`GET a => "2"`)
	r.afterPowerLoss(appendOnly("no")...).Run(`GET a => "2"`)
}

func TestSaveRulesNeedBothTimeAndChanges(t *testing.T) {
	r := start(t, "--save", "100 1 10 3")
	savesAfter := func(d time.Duration, writes string) int {
		r.Run(writes)
		r.Advance(d)
		r.awaitIdle()
		return r.number("rdb_saves")
	}
	assert.Equal(t, 0, savesAfter(10*time.Second, "MSET a 1 b 1 c 1"))
	assert.Equal(t, 1, savesAfter(time.Second, ""))
	assert.Equal(t, 1, savesAfter(100*time.Second, "MSET a 2 b 2"))
	assert.Equal(t, 2, savesAfter(time.Second, ""))
	assert.Equal(t, 2, savesAfter(time.Hour, ""))
	assert.Equal(t, 2, savesAfter(time.Hour, "CONFIG SET save \"\"\nSET a 3"))
	r.restart().Run(`MGET a b c => ["2" "2" "1"]`)
}

func TestFlushAllEmptiesTheFileOnlyWithSaveRules(t *testing.T) {
	for rules, keys := range map[string]string{"": "1", "3600 1": "0"} {
		r := start(t, "--save", rules)
		r.Run("SET a 1\nSAVE\nFLUSHALL")
		r.afterPowerLoss().Run("DBSIZE => " + keys)
	}
}

func TestFailedSnapshotStopsWritesUntilOneSucceeds(t *testing.T) {
	r := start(t, "--save", "3600 1")
	r.Run("SET a 1\nSAVE\nSET a 2")
	good := contents(t, r.Dir)
	r.fail(faultfs.Write, "dump.rdb")
	r.Run("SAVE => -ERR\nSET a 3\nBGSAVE")
	r.AwaitInfo("rdb_last_bgsave_status", "err")
	r.Run(`
		SET a 4  => -MISCONF Redis is configured to save RDB snapshots...
		PING     => -MISCONF...
		GET a    => "3"
		CONFIG SET stop-writes-on-bgsave-error no
		MULTI
		SET a 5`)
	r.Dial().Run("CONFIG SET stop-writes-on-bgsave-error yes")
	r.Run("EXEC => -EXECABORT Transaction discarded because of: MISCONF...")
	assert.Equal(t, good, contents(t, r.Dir))

	r.files.Heal()
	r.Advance(5 * time.Second)
	r.AwaitInfo("rdb_last_bgsave_status", "ok")
	r.Run("SET b 1 => +OK")
	r.afterPowerLoss().Run(`GET a => "3"`)
}

func TestShutdownSavesAsAsked(t *testing.T) {
	command := func(args ...string) func(*rig) {
		return func(r *rig) { r.Send(append([]string{"SHUTDOWN"}, args...)...) }
	}
	signal := func(s os.Signal) func(*rig) { return func(r *rig) { r.Signal(s) } }
	for name, test := range map[string]struct {
		settings string
		stop     func(*rig)
		keys     string
	}{
		"no rules":       {`save ""`, command(), "0"},
		"rules":          {`save "3600 1"`, command("NOW"), "1"},
		"SAVE":           {`save ""`, command("SAVE"), "1"},
		"NOSAVE":         {`save "3600 1"`, command("NOSAVE"), "0"},
		"SIGTERM":        {`save "3600 1" shutdown-on-sigint nosave`, signal(syscall.SIGTERM), "1"},
		"SIGTERM nosave": {`save "3600 1" shutdown-on-sigterm nosave`, signal(syscall.SIGTERM), "0"},
		"SIGINT":         {`save "" shutdown-on-sigterm save`, signal(os.Interrupt), "0"},
		"SIGINT save":    {`save "" shutdown-on-sigint save`, signal(os.Interrupt), "1"},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t)
			r.Run("SET a 1\nCONFIG SET " + test.settings)
			test.stop(r)
			r.ExpectClosed()
			require.NoError(t, r.Wait())
			r.afterPowerLoss().Run("DBSIZE => " + test.keys)
		})
	}
}

func TestShutdownReplacesASnapshotUnderWay(t *testing.T) {
	r := start(t, "--rdb-key-save-delay", "60000000")
	r.Run("SET a 1\nBGSAVE\nSET a 2")
	r.Send("SHUTDOWN", "SAVE")
	require.NoError(t, r.Wait())
	assert.Len(t, contents(t, r.Dir), 1)
	r.afterPowerLoss().Run(`GET a => "2"`)
}

func TestShutdownThatWouldLoseDataNeedsForce(t *testing.T) {
	for name, args := range map[string][]string{"dump.rdb": {"--save", "3600 1"}, "appendonly": appendOnly("no")} {
		r := start(t, args...)
		r.fail(faultfs.Sync, name)
		r.Run("SET a 1")
		r.Signal(syscall.SIGTERM)
		r.Run(`
			SHUTDOWN SAVE NOSAVE  => -ERR syntax error
			SHUTDOWN ABORT NOW    => -ERR syntax error
			SHUTDOWN ABORT        => -ERR No shutdown in progress.
			SHUTDOWN              => -ERR Errors trying to SHUTDOWN. Check logs.
			GET a                 => "1"`)
		r.Send("SHUTDOWN", "FORCE")
		require.NoError(t, r.Wait())
	}
}
