package replication_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/internal/testkit/faultfs"
)

var replicaLoadModes = []string{"disabled", "on-empty-db", "swapdb"}

// replicaData writes a key, and a function, that are both called name.
func replicaData(name string) string {
	return fmt.Sprintf(`SET %[1]s value-of-%[1]s
		FUNCTION LOAD "#!lua name=%[1]s\nredis.register_function('%[1]s', function() return 1 end)"`, name)
}

// replicaHolds checks that a server has what replicaData writes, and nothing else.
func replicaHolds(t *testing.T, c *testkit.Client, name string) {
	t.Helper()
	c.Run(fmt.Sprintf("KEYS * => [%[1]q]\nFUNCTION LIST => [[\"library_name\" %[1]q ...", name))
	assert.Len(t, c.Do("FUNCTION", "LIST").Elems, 1)
}

func replicaFiles(t *testing.T, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestFailedImportKeepsTheOldData(t *testing.T) {
	t.Parallel()
	good := scriptedSnapshot(t, replicaData("new"))
	sized, marked := scriptedSized(good), scriptedMarked(good)
	transfers := map[string]string{
		"cut":                 sized[:len(sized)-20],
		"cut in the mark":     marked[:len(marked)-1],
		"cut after the file":  scriptedSized(good + "x")[:len(sized)],
		"size too small":      scriptedSized(good[:len(good)-1]),
		"flipped byte":        strings.Replace(sized, "value-of", "valve-of", 1),
		"flipped, with marks": strings.Replace(marked, "value-of", "valve-of", 1),
		"not an RDB file":     strings.Replace(sized, "REDIS", "RADIS", 1),
		"future version":      strings.Replace(sized, "REDIS00", "REDIS09", 1),
		"error for a header":  "-ERR the save has failed\r\n",
		"negative size":       "$-1\r\n",
		"high database":       scriptedSized(scriptedSnapshot(t, "SELECT 9\n"+replicaData("new"))),
	}
	for _, mode := range replicaLoadModes {
		s := servertest.Start(t, "--repl-diskless-load", mode, "--databases", "4")
		for name, transfer := range transfers {
			t.Run(mode+"/"+name, func(t *testing.T) {
				c := testkit.Dial(t, s.Addr)
				c.Run("REPLICAOF NO ONE\nFUNCTION FLUSH\n" + replicaData("old"))
				l := scriptedPrimaryOf(t, c).greet()
				if l.fullResync(transfer); strings.HasPrefix(name, "cut") {
					l.Close()
				} else {
					l.expectClosed()
				}
				testkit.Await(t, "the failure", func() bool { return strings.HasSuffix(c.Line("ROLE"), `"connect" -1]`) })
				replicaHolds(t, c, "old")
				assert.Empty(t, replicaFiles(t, s.Dir))
			})
		}
	}
}

func TestImportOnAFailingDisk(t *testing.T) {
	t.Parallel()
	transfer := scriptedSized(scriptedSnapshot(t, replicaData("new")))
	for _, mode := range replicaLoadModes {
		for _, kind := range []faultfs.Kind{faultfs.Open, faultfs.Write, faultfs.Close} {
			t.Run(mode+"/"+string(kind), func(t *testing.T) {
				dir := t.TempDir()
				files := faultfs.New(t, dir)
				c := servertest.StartWith(t, servertest.Options{Files: files}, "--dir", dir, "--repl-diskless-load", mode).Dial()
				c.Run(replicaData("old"))
				files.FailWhen(func(op faultfs.Op) bool { return op.Kind == kind })
				l := scriptedPrimaryOf(t, c).greet()
				if l.fullResync(transfer); mode == "swapdb" { // which needs no disk
					c.AwaitInfo("master_link_status", "up")
					replicaHolds(t, c, "new")
				} else {
					l.expectClosed()
					replicaHolds(t, c, "old")
				}
				assert.Empty(t, replicaFiles(t, dir))
			})
		}
	}
}

func TestImportReplacesTheDataAndTheStreamFollows(t *testing.T) {
	t.Parallel()
	snapshot, stream := scriptedSnapshot(t, replicaData("new")), scriptedStream("APPEND new !")
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		for _, mode := range replicaLoadModes {
			for _, transfer := range []string{scriptedSized(snapshot), scriptedMarked(snapshot)} {
				s := start("--repl-diskless-load", mode)
				c, watcher := s.Dial(), s.Dial()
				c.Run(replicaData("old"))
				watcher.Run("WATCH old")
				scriptedPrimaryOf(t, c).greet().fullResync(transfer + stream)
				c.AwaitInfo("slave_repl_offset", strconv.Itoa(scriptedOffset+len(stream)))
				replicaHolds(t, c, "new")
				c.Run(`GET new => "value-of-new!"`)
				watcher.Run("MULTI\nEXEC => nil[]")
				if mode == "swapdb" {
					assert.Empty(t, replicaFiles(t, s.Dir))
				} else {
					assert.Equal(t, []string{"dump.rdb"}, replicaFiles(t, s.Dir))
				}
			}
		}
	})
}

func TestAbandonedImportLeavesNoFile(t *testing.T) {
	t.Parallel()
	for name, abandon := range map[string]func(*servertest.Server){
		"promotion": func(s *servertest.Server) { s.Dial().Run("REPLICAOF NO ONE\nKEYS * => [\"old\"]") },
		"shutdown":  (*servertest.Server).Stop,
	} {
		s := servertest.Start(t)
		c := s.Dial()
		c.Run(replicaData("old"))
		l := scriptedPrimaryOf(t, c).greet()
		l.fullResync("$100\r\nREDIS0009")
		c.AwaitInfo("master_sync_left_bytes", "91")
		replicaHolds(t, c, "old")
		require.Len(t, replicaFiles(t, s.Dir), 1)
		abandon(s)
		l.expectClosed()
		if name == "promotion" { // The loop closes the link, and does not wait for the helper that has the file.
			testkit.Await(t, "the file to go", func() bool { return len(replicaFiles(t, s.Dir)) == 0 })
		}
		assert.Empty(t, replicaFiles(t, s.Dir), name)
	}
}

func TestSwappingImportIsReportedAsAsyncLoading(t *testing.T) {
	t.Parallel()
	c := servertest.Start(t, "--repl-diskless-load", "swapdb").Dial()
	transfer := scriptedSized(scriptedSnapshot(t, replicaData("new")))
	for _, rest := range []string{strings.Repeat("?", len(transfer)), transfer[20:]} {
		l := scriptedPrimaryOf(t, c).greet()
		l.fullResync(transfer[:20])
		c.AwaitInfo("async_loading", "1")
		assert.Equal(t, "0", c.Info("loading"))
		l.write(rest)
		c.AwaitInfo("async_loading", "0")
	}
	replicaHolds(t, c, "new")
}

func TestSlowImportAnswersLoading(t *testing.T) {
	t.Parallel()
	c := servertest.Start(t, "--key-load-delay", "100000").Dial()
	c.Run("SET old 1")
	scriptedPrimaryOf(t, c).greet().fullResync(scriptedSized(scriptedSnapshot(t, "MSET a 1 b 2 c 3")))
	testkit.Await(t, "the load", func() bool { return strings.HasPrefix(c.Line("GET old"), "-LOADING") })
	c.AwaitInfo("master_link_status", "up")
	c.Run("DBSIZE => 3")
}

func TestReplicaAppendsToItsOwnFile(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--appendonly", "yes")
	c := s.Dial()
	c.Run(replicaData("old"))
	l := scriptedPrimaryOf(t, c).greet()
	l.fullResync(scriptedSized(scriptedSnapshot(t, replicaData("new"))))
	l.apply("SELECT 2", "INCR n", "MULTI", "INCR n", "RPUSH l a", "EXEC")
	c.AwaitInfo("aof_rewrite_scheduled", "0")
	c.AwaitInfo("aof_rewrite_in_progress", "0")
	l.apply("INCR n")
	digest := c.Line("DEBUG DIGEST")
	s.Stop()
	require.NoError(t, os.Remove(filepath.Join(s.Dir, "dump.rdb")))
	c = s.Restart().Dial()
	replicaHolds(t, c, "new")
	c.Run("SELECT 2\nGET n => \"3\"\nDEBUG DIGEST => " + digest)
}
