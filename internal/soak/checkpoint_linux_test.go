package soak

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

// checkpoint lets the servers come to rest, checks each, and compares them.
func (s *soak) checkpoint() {
	s.t.Helper()
	time.Sleep(shortDeadline)
	s.primary.awaitRest()
	var want, got string
	testkit.Await(s.t, "expiry and eviction to stop", func() bool {
		offset := s.awaitReplica()
		want, got = s.primary.digest(), s.replica.digest()
		return offset == s.primary.Info("master_repl_offset")
	})
	if want != got {
		s.requireOnlyZerosDiffer(s.primary, s.replica)
	}
	s.replica.awaitRest()
	s.primary.ok("DEBUG", "CHECK")
	s.replica.ok("DEBUG", "CHECK")
}

// awaitReplica returns the offset at which the replica has caught up.
func (s *soak) awaitReplica() (offset string) {
	s.t.Helper()
	testkit.Await(s.t, "the replica to catch up", func() bool {
		offset = s.primary.Info("master_repl_offset")
		return s.replica.Info("master_link_status") == "up" && s.replica.Info("master_repl_offset") == offset &&
			s.replica.Info("master_replid") == s.primary.Info("master_replid")
	})
	return offset
}

// awaitRest waits until background work has ended well, and nothing is left of the clients that have gone.
func (s server) awaitRest() {
	s.t.Helper()
	for _, field := range []string{
		"aof_rewrite_scheduled", "aof_rewrite_in_progress", "rdb_bgsave_in_progress", "lazyfree_pending_objects",
		"blocked_clients", "total_blocking_keys", "clients_in_timeout_table", "tracking_clients", "tracking_total_prefixes",
		"pubsub_channels", "pubsub_patterns", "pubsubshard_channels",
	} {
		s.AwaitInfo(field, "0")
	}
	for _, field := range []string{"rdb_last_bgsave_status", "aof_last_bgrewrite_status", "aof_last_write_status"} {
		require.Equal(s.t, "ok", s.Info(field), "%s of %s", field, s.Addr)
	}
}

func (s server) digest() string { return s.ask("DEBUG", "DIGEST") }

// requireOnlyZerosDiffer explains two digests that differ. As in Redis, loading
// turns a score of -0 into 0 if it packs the set. Anything else is a fault.
func (s *soak) requireOnlyZerosDiffer(a, b server) {
	s.t.Helper()
	zeros := 0
	for db := range home + 1 {
		a.ok("SELECT", strconv.Itoa(db))
		b.ok("SELECT", strconv.Itoa(db))
		for _, name := range slices.Concat(a.Do("KEYS", "*").Elems, b.Do("KEYS", "*").Elems) {
			key := string(name.Text)
			if a.ask("DEBUG", "DIGEST-VALUE", key) == b.ask("DEBUG", "DIGEST-VALUE", key) {
				continue
			}
			if kindA, kindB := a.ask("TYPE", key), b.ask("TYPE", key); kindA != "+zset" {
				require.FailNow(s.t, "a key differs", "%q of database %d: %s on %s, %s on %s", key, db, kindA, a.Addr, kindB, b.Addr)
			}
			require.Equal(s.t, a.unsignedScores(key), b.unsignedScores(key), "key %q of database %d", key, db)
			zeros++
		}
	}
	require.Positive(s.t, zeros, "the digests of %s and %s differ", a.Addr, b.Addr)
}

func (s server) unsignedScores(key string) string {
	return s.ask("PEXPIRETIME", key) + strings.ReplaceAll(s.ask("ZRANGE", key, "0", "-1", "WITHSCORES"), `"-0"`, `"0"`)
}

// requireRestart starts a server from a copy of each AOF, which is what a crash would leave.
func (s *soak) requireRestart() {
	s.t.Helper()
	s.primary.ok("CONFIG", "SET", "maxmemory", "0")
	s.must(s.writer, []string{"SET", "last", "write"})
	require.Equal(s.t, "[1 1]", s.must(s.writer, []string{"WAITAOF", "1", "1", "0"}))
	s.checkpoint()
	for _, original := range []server{s.primary, s.replica} {
		dir := s.t.TempDir()
		require.NoError(s.t, os.CopyFS(filepath.Join(dir, "appendonlydir"), os.DirFS(filepath.Join(original.Dir, "appendonlydir"))))
		restarted := s.start("--dir", dir)
		restarted.ok("DEBUG", "CHECK")
		if restarted.digest() != original.digest() {
			s.requireOnlyZerosDiffer(original, restarted)
		}
	}
}

// requireNoBlockLost empties the servers. A block that is still allocated then belonged to no key.
func (s *soak) requireNoBlockLost() {
	s.t.Helper()
	s.primary.ok("FLUSHALL")
	s.primary.AwaitInfo("allocator_allocated", "0")
	s.replica.AwaitInfo("allocator_allocated", "0")
}
