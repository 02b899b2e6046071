package difftest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// A fileForm is a way for a server to keep its data.
type fileForm struct {
	name    string
	flags   []string
	checker string
	file    string // to check
}

func fileForms() []fileForm {
	aof := func(name, preamble string) fileForm {
		return fileForm{name, []string{"--appendonly", "yes", "--appendfsync", "no", "--aof-use-rdb-preamble", preamble},
			"redis-check-aof", "appendonlydir/appendonly.aof.manifest"}
	}
	return []fileForm{{"RDB", nil, "redis-check-rdb", "dump.rdb"}, aof("AOF on an RDB", "yes"), aof("AOF of commands", "no")}
}

func (f fileForm) isAOF() bool { return f.flags != nil }

// write runs commands, and returns a new folder with the files that hold their result.
func (f fileForm) write(t *testing.T, w *workload, dir string) (copied string) {
	t.Helper()
	w.run(700)
	if f.isAOF() {
		w.reader.Run("BGREWRITEAOF")
		w.run(150)
		w.reader.AwaitInfo("aof_rewrite_in_progress", "0")
		require.Equal(t, "ok", w.reader.Info("aof_last_bgrewrite_status"))
		w.run(150)
	} else {
		w.reader.Run("SAVE")
	}
	testkit.Await(t, "the replaced files to be gone", func() bool {
		copied = t.TempDir()
		return os.CopyFS(copied, os.DirFS(dir)) == nil
	})
	return copied
}

// readByBoth returns what Gyre finds in a folder, which must be what Redis does.
func (f fileForm) readByBoth(t *testing.T, dir string, round int) map[string]string {
	t.Helper()
	const sparseLimit = "hll-sparse-max-bytes" // Unlike other limits, it shows in the contents.
	flags := append([]string{"--dir", dir, "--" + sparseLimit, hyperloglogFamily().settings[sparseLimit]}, f.flags...)
	gyre := servertest.Start(t, flags...).Dial()
	gyre.AwaitInfo("loading", "0")
	gyre.Run("DEBUG CHECK => +OK")
	redis := testkit.Dial(t, testkit.StartRedis(t, append(flags, "--sanitize-dump-payload", "yes")...).Addr)
	want, got := Contents(redis), Contents(gyre)
	if f.isAOF() && strings.HasPrefix(redis.Info("redis_version"), "7.0.") {
		// Replaying an XCLAIM that claims nothing creates a consumer only from 7.2 on.
		requireSame(t, without(idleConsumers, want), without(idleConsumers, got), round)
	} else {
		requireSame(t, want, got, round)
	}
	return got
}

// forEachForm runs rounds of commands on one server, and checks its files after each.
func forEachForm(t *testing.T, start func(*testing.T, []string) (addr, dir string),
	check func(t *testing.T, f fileForm, w *workload, dir string, round int)) {
	t.Parallel()
	for _, f := range fileForms() {
		t.Run(f.name, func(t *testing.T) {
			addr, dir := start(t, f.flags)
			w := newWorkload(t, addr)
			for round := range rounds(5000) {
				copied := f.write(t, w, dir)
				if !t.Run(fmt.Sprint(round), func(t *testing.T) { check(t, f, w, copied, round) }) {
					return
				}
			}
		})
	}
}

func TestFilesGoFromGyreToRedis(t *testing.T) {
	start := func(t *testing.T, flags []string) (addr, dir string) {
		s := servertest.Start(t, flags...)
		return s.Addr, s.Dir
	}
	forEachForm(t, start, func(t *testing.T, f fileForm, w *workload, dir string, round int) {
		report, err := exec.Command(testkit.Program(t, f.checker), filepath.Join(dir, f.file)).CombinedOutput()
		require.NoError(t, err, "%s", report)
		want, got := w.contents(), f.readByBoth(t, dir, round)
		if f.isAOF() {
			want, got = journaled(want), journaled(got)
		}
		requireSame(t, want, got, round)
	})
}

func TestFilesGoFromRedisToGyre(t *testing.T) {
	start := func(t *testing.T, flags []string) (addr, dir string) {
		p := testkit.StartRedis(t, flags...)
		return p.Addr, p.Dir
	}
	forEachForm(t, start, func(t *testing.T, f fileForm, w *workload, dir string, round int) {
		if got := f.readByBoth(t, dir, round); !f.isAOF() {
			requireSame(t, w.contents(), got, round)
		}
	})
}
