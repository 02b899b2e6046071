package difftest

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// The snapshot is held at its first key, so each command meets keys that are
// not yet saved. One that changes a key behind the snapshot's back shows here.
func TestBackgroundSaveHoldsItsInstant(t *testing.T) {
	t.Parallel()
	gyre := servertest.Start(t)
	w, load := newWorkload(t, gyre.Addr), redisReader(t, gyre.Dir)
	for round := range rounds(600) {
		w.run(200)
		// Database 0 is saved first, so one that the commands never use takes its place.
		w.reader.Run(`
			SWAPDB 0 2
			SET first 1
			CONFIG SET rdb-key-save-delay 1000000000`)
		want := w.contents()
		w.reader.Run("BGSAVE => +Background saving started")
		w.reader.AwaitInfo("current_save_keys_processed", "1")
		w.reader.Run("SWAPDB 0 2")
		w.run(100)
		require.Equal(t, "1", w.reader.Info("rdb_bgsave_in_progress"))
		w.reader.Run("CONFIG SET rdb-key-save-delay 0")
		w.reader.AwaitInfo("rdb_bgsave_in_progress", "0")
		requireSame(t, want, load(), round)
	}
	w.reader.Run("DEBUG CHECK => +OK")
}

// Commands on lists and streams wait for a large one, so this snapshot must go on.
func TestBackgroundSaveOfLargeValuesHoldsItsInstant(t *testing.T) {
	t.Parallel()
	gyre := servertest.Start(t, "--rdb-key-save-delay", "300")
	w, load := newWorkload(t, gyre.Addr), redisReader(t, gyre.Dir)
	r, bulk := rand.New(rand.NewPCG(*seedFlag, 1)), strings.Repeat("b", 256<<10)
	for round := range rounds(4000) {
		w.run(300)
		for range 6 {
			args := strings.Fields(pick(r, []string{"RPUSH k", "SADD k", "HSET k f", "ZADD k 1", "XADD k 1-* f"}))
			args[1] = sharedWords()["key"](r)
			w.client.Do(append(args, bulk)...)
		}
		want := w.contents()
		w.client.Run("BGSAVE => +Background saving started")
		w.run(300)
		w.reader.AwaitInfo("rdb_bgsave_in_progress", "0")
		requireSame(t, want, load(), round)
	}
	w.reader.Run("DEBUG CHECK => +OK")
}

// redisReader returns a function that has Redis read the RDB file in a folder.
func redisReader(t *testing.T, dir string) func() map[string]string {
	t.Helper()
	c := testkit.Dial(t, testkit.StartRedis(t, "--dir", dir, "--enable-debug-command", "yes", "--sanitize-dump-payload", "yes").Addr)
	return func() map[string]string {
		t.Helper()
		c.Run("DEBUG RELOAD NOSAVE => +OK")
		return Contents(c)
	}
}
