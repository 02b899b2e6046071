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

func TestRewriteReplacesTheFiles(t *testing.T) {
	r := start(t, appendOnly("always")...)
	await, release := r.hold("base")
	r.Run("SELECT 3\nINCR a\nBGREWRITEAOF => +Background append only file rewriting started")
	await()
	r.Run("INCR a")
	r.afterPowerLoss(appendOnly("no")...).Run("SELECT 3\nGET a => \"2\"")
	release()
	r.awaitIdle()
	size := len(r.file("appendonlydir/appendonly.aof.2.base.rdb") + r.file("appendonlydir/appendonly.aof.2.incr.aof"))
	assert.Equal(t, size, r.number("aof_current_size"))
	assert.Equal(t, size, r.number("aof_base_size"), "growth counts from the end of a rewrite")

	r = r.restart()
	r.Run("SELECT 3\nGET a => \"2\"")
	assert.Len(t, contents(t, r.Dir), 3)
	assert.Equal(t, "file appendonly.aof.2.base.rdb seq 2 type b\nfile appendonly.aof.2.incr.aof seq 2 type i\n", r.file(manifestFile))
}

func TestRewriteWithAppendOnlyOffWritesOnlyABase(t *testing.T) {
	r := start(t)
	r.Run("SET a 1\nBGREWRITEAOF")
	r.awaitIdle()
	r.Run("SET a 2")
	assert.Equal(t, "file appendonly.aof.1.base.rdb seq 1 type b\n", r.file(manifestFile))
	r = r.restart(appendOnly("no")...)
	r.Run("INCR a => 2")
	r.restart().Run(`GET a => "2"`)
}

func TestCancelledRewriteStartsAgain(t *testing.T) {
	r := start(t, appendOnly("always", "--rdb-key-save-delay", "60000000")...)
	r.Run("DEBUG POPULATE 5000\nINCR a\nBGREWRITEAOF")
	r.AwaitInfo("current_save_keys_total", "5001")
	r.Run("SAVE\nINCR a\nCONFIG SET rdb-key-save-delay 0")
	r.awaitIdle()
	r.expectInfo("aof_last_bgrewrite_status:ok", "aof_rewrites:2")
	r.afterPowerLoss(appendOnly("no")...).Run("DBSIZE => 5001\nGET a => \"2\"")
}

func TestAutomaticRewrite(t *testing.T) {
	r := start(t, appendOnly("no", "--auto-aof-rewrite-min-size", "3000", "--rdbcompression", "no")...)
	rewritesAfter := func(size int) int {
		r.Do("SET", "a", strings.Repeat("x", size))
		r.awaitIdle()
		return r.number("aof_rewrites")
	}
	assert.Equal(t, 0, rewritesAfter(2000), "below the least size")
	assert.Equal(t, 1, rewritesAfter(4000))
	assert.Equal(t, 1, rewritesAfter(3000), "not yet doubled")
	assert.Equal(t, 2, rewritesAfter(2000))
	r.Run("CONFIG SET auto-aof-rewrite-percentage 0")
	assert.Equal(t, 2, rewritesAfter(50000))
	r.restart().Run("STRLEN a => 50000")
}

func TestTurningAppendOnlyOnAndOff(t *testing.T) {
	const on, off, incr = "CONFIG SET appendonly yes\n", "CONFIG SET appendonly no\n", "INCR a\n"
	const inRewrite = "CONFIG SET rdb-key-save-delay 60000000\nDEBUG POPULATE 5000\nBGREWRITEAOF\n" + incr + incr
	const quickly = "CONFIG SET rdb-key-save-delay 0\n"
	for name, test := range map[string]struct{ before, during, logged string }{
		"on":                        {"no", incr + on + incr, `"3"`},
		"off":                       {"yes", incr + off + incr, `"1"`},
		"off and on":                {"yes", incr + off + incr + on + incr, `"4"`},
		"on in a transaction":       {"no", "MULTI\n" + incr + on + incr + "EXEC\n" + incr, `"4"`},
		"off in a transaction":      {"yes", incr + "MULTI\n" + incr + off + incr + "EXEC", `"1"`},
		"both in a transaction":     {"yes", "MULTI\n" + incr + off + incr + on + incr + "EXEC", `"4"`},
		"on in a rewrite":           {"no", inRewrite + on + quickly + incr, `"4"`},
		"off in a rewrite":          {"yes", inRewrite + off + incr, `"2"`},
		"on in a background save":   {"no", incr + "BGSAVE\n" + on + incr, `"3"`},
		"off in the first rewrite":  {"yes", off + inRewrite + on + off, "nil"},
		"off and on in one rewrite": {"yes", inRewrite + off + quickly + on + incr, `"4"`},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, "--appendonly", test.before, "--appendfsync", "always")
			r.Run(test.during)
			r.awaitIdle()
			r.Run(incr)
			r.afterPowerLoss(appendOnly("no")...).Run("GET a => " + test.logged)
		})
	}
}

func TestFirstRewriteIsRetried(t *testing.T) {
	r := start(t)
	r.fail(faultfs.Write, "base")
	r.Run("INCR a\nCONFIG SET appendonly yes")
	r.AwaitInfo("aof_last_bgrewrite_status", "err")
	r.Run("INCR a")
	r.files.Heal()
	r.Advance(5 * time.Second)
	r.AwaitInfo("aof_last_bgrewrite_status", "ok")
	r.afterPowerLoss(appendOnly("no")...).Run(`GET a => "2"`)
}

func TestShutdownCompletesTheFirstRewrite(t *testing.T) {
	r := start(t, "--rdb-key-save-delay", "60000000")
	r.Run("DEBUG POPULATE 5000\nCONFIG SET appendonly yes\nINCR a")
	r.Stop()
	r.afterPowerLoss(appendOnly("no")...).Run("DBSIZE => 5001")
}

func startWithTwoFolders(t *testing.T, mode string) (r *rig, other string) {
	other = filepath.Join(t.TempDir(), "other")
	require.NoError(t, os.Mkdir(other, 0o755))
	return startIn(t, filepath.Dir(other), appendOnly(mode, "--enable-protected-configs", "yes")...), other
}

func TestChangingDirMovesTheLogAndKeepsItsPromise(t *testing.T) {
	inEachMode(t, func(t *testing.T, mode string) {
		r, other := startWithTwoFolders(t, mode)
		await, release := r.hold("base")
		r.Run("INCR a\nCONFIG SET dir " + other + "\nGET a => \"1\"")
		await()
		writer := r.send("INCR", "a")
		expectSilence(t, writer)
		release()
		writer.Run("=> 2\nSAVE")
		r.Stop()
		startIn(t, other, appendOnly(mode)...).Run(`GET a => "2"`)
		startIn(t, other).Run(`GET a => "2"`)
		r.restart().Run(`GET a => "1"`)
	})
}

func TestChangingDirToABadFolderRefusesWrites(t *testing.T) {
	r, other := startWithTwoFolders(t, "everysec")
	r.fail(faultfs.Mkdir, "other")
	r.Run("INCR a\nCONFIG SET dir " + other)
	r.AwaitInfo("aof_last_bgrewrite_status", "err")
	r.Run("INCR a => -MISCONF...\nCONFIG SET dir " + r.Dir)
	r.AwaitInfo("aof_last_write_status", "ok")
	r.Run("INCR a => 2")
	r.restart().Run(`GET a => "2"`)
}

func TestTimestamps(t *testing.T) {
	r := start(t, appendOnly("no", "--aof-timestamp-enabled", "yes")...)
	r.Run("INCR a\nINCR a")
	r.Advance(time.Second)
	r.Run("INCR a\nCONFIG SET aof-timestamp-enabled no")
	r.Advance(time.Second)
	r.Run("INCR a")
	const incr = "*2\r\n$4\r\nINCR\r\n$1\r\na\r\n"
	assert.Equal(t, "#TS:2000000000\r\n*2\r\n$6\r\nSELECT\r\n$1\r\n0\r\n"+incr+incr+"#TS:2000000001\r\n"+incr+incr, r.file(firstIncrement))
	r.restart().Run(`GET a => "4"`)
}

func TestBaseAsCommands(t *testing.T) {
	r := start(t, appendOnly("no", "--aof-use-rdb-preamble", "no")...)
	r.Run("SET s v EX 100\nRPUSH l a b\nSELECT 2\nHSET h f v\nZADD z 1.5 m\nXADD x 1-1 f v\nBGREWRITEAOF")
	r.awaitIdle()
	r.Run("SADD t m")
	assert.Contains(t, r.file("appendonlydir/appendonly.aof.2.base.aof"), "RPUSH")
	digest := r.Line("DEBUG DIGEST")
	r.restart().Run("DEBUG DIGEST => " + digest + "\nTTL s => 100")
}

func TestEverySecondSyncsWithoutFurtherRequests(t *testing.T) {
	r := start(t, appendOnly("everysec")...)
	r.Run("INCR a")
	r.AwaitInfo("aof_pending_bio_fsync", "0")
	r.Run("INCR a")
	r.afterPowerLoss(appendOnly("no")...).Run(`GET a => "1"`)
	await, release := r.hold("incr")
	r.Advance(time.Second)
	await()
	r.Run("INCR a => 3")
	release()
	testkit.Await(t, "the sync", func() bool { return r.reports("aof_pending_bio_fsync:0") })
	r.afterPowerLoss(appendOnly("no")...).Run(`GET a => "2"`)
}
