package replication_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func TestReplicaRefusesWrites(t *testing.T) {
	t.Parallel()
	replicaOfEachKind(t, func(t *testing.T, addr string, c *testkit.Client, l *scriptedLink) {
		l.apply("SET k v")
		assert.Contains(t, c.Line("HELLO 2"), `"role" "replica"`)
		c.Run(`
			SET k w => -READONLY You can't write against a read only replica.
			PUBLISH news x => 0
			MULTI
			DEL k => -READONLY...
			EXEC => -EXECABORT Transaction discarded because of previous errors.
			EVAL "return redis.call('get', 'k')" 0 => "v"
			EVAL "return redis.call('del', 'k')" 0 => -READONLY You can't write against a read only replica. script:...
			EVAL "#!lua\nreturn 1" 0 => -READONLY...
			EVAL "#!lua flags=no-writes\nreturn 1" 0 => 1
			REPLICAOF NO ONE
			MULTI
			SET k x => +QUEUED`)
		other := testkit.Dial(t, addr)
		scriptedPrimaryOf(t, other)
		c.Run("EXEC => -EXECABORT Transaction discarded because of: READONLY...\nREPLICAOF NO ONE")
		assert.Contains(t, c.Line("HELLO 2"), `"role" "master"`)
	})
}

func TestReplicaWithholdsStaleData(t *testing.T) {
	t.Parallel()
	replicaOfEachKind(t, func(_ *testing.T, _ string, c *testkit.Client, l *scriptedLink) {
		l.apply("SET k v")
		c.Run("CONFIG SET replica-serve-stale-data no\nGET k => \"v\"")
		l.Close()
		c.AwaitInfo("master_link_status", "down")
		c.Run(`
			GET k => -MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.
			PING => -MASTERDOWN...
			SET k w => -READONLY...
			EVAL "return 1" 0 => -MASTERDOWN...
			EVAL "#!lua flags=no-writes,allow-stale\nreturn 1" 0 => 1
			EVAL "#!lua flags=no-writes,allow-stale\nreturn redis.call('get', 'k')" 0 => -ERR Can not execute the command on a stale replica...
			CONFIG SET replica-serve-stale-data yes
			GET k => "v"`)
	})
}

func TestReplicaLeavesExpiryToItsPrimary(t *testing.T) {
	t.Parallel()
	replicaOfEachKind(t, func(t *testing.T, _ string, c *testkit.Client, l *scriptedLink) {
		l.apply("SET n 1 PXAT 1", "SET gone 1 PXAT 1", "RPUSH list a", "PEXPIREAT list 1", "SET s 1 PXAT 1")
		c.Run(`
			GET n => nil
			EXISTS n list => 0
			TTL n => -2
			LLEN list => 0
			KEYS * => []
			SCAN 0 COUNT 100 => ["0" []]
			EVAL "return redis.call('get', 'n')" 0 => nil
			DBSIZE => 4`)
		l.apply("INCR n", "PERSIST n", "DEL gone", `EVAL "redis.call('incr', 's') redis.call('persist', 's')" 0`)
		c.Run("MGET n s => [\"2\" \"2\"]\nDBSIZE => 3")
		assert.NotEqual(t, `"list"`, c.Line("RANDOMKEY"))
		c.Run("REPLICAOF NO ONE")
		testkit.Await(t, "the key to expire", func() bool { return c.Line("DBSIZE") == "2" })
	})
}

func TestWritableReplicaExpiresItsOwnKeys(t *testing.T) {
	t.Parallel()
	s := servertest.StartFrozen(t, "--replica-read-only", "no")
	c := s.Dial()
	scriptedPrimaryOf(t, c).sync(c).apply("SET theirs 1 EX 10", "SET counter 5 EX 10")
	c.Run(`
		SET a 1 EX 10
		HSET h f v
		EXPIRE h 10
		RENAME h renamed
		SET spared 1 EX 10
		PERSIST spared
		SET moved 1 EX 10
		MOVE moved 1`)
	s.Advance(11 * time.Second)
	c.Run("INCR counter => 1")
	c.AwaitInfo("slave_expires_tracked_keys", "0")
	c.Run("DBSIZE => 3\nKEYS * =>~ [\"spared\" \"counter\"]\nSELECT 1\nDBSIZE => 0")
}

func TestReplicaEvictsOnlyIfToldTo(t *testing.T) {
	t.Parallel()
	c, l := scriptedPair(t, "--maxmemory", "1", "--maxmemory-policy", "allkeys-random")
	l.apply("MSET a 1 b 2")
	c.Run("DBSIZE => 2\nCONFIG SET replica-ignore-maxmemory no")
	c.AwaitInfo("evicted_keys", "2")
	c.Run("CONFIG SET maxmemory-policy noeviction")
	l.apply("SET c 3")
	c.Run(`GET c => "3"`)
}

func TestReplicaServesBlockedReaders(t *testing.T) {
	t.Parallel()
	replicaOfEachKind(t, func(t *testing.T, addr string, c *testkit.Client, l *scriptedLink) {
		blocked := testkit.Dial(t, addr)
		blocked.Send("XREAD", "BLOCK", "0", "STREAMS", "s", "$")
		c.AwaitInfo("blocked_clients", "1")
		l.apply("XADD s 1-1 f v")
		blocked.Run(`=> [["s" [["1-1" ["f" "v"]]]]]`)

		c.Run("REPLICAOF NO ONE")
		blocked.Send("BLPOP", "list", "0")
		c.AwaitInfo("blocked_clients", "1")
		scriptedPrimaryOf(t, c)
		blocked.Run("=> -UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)")
		blocked.ExpectClosed()
	})
}

func TestReplicaHoldsTheStreamDuringABusyScript(t *testing.T) {
	t.Parallel()
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start("--busy-reply-threshold", "5")
		c, busy := s.Dial(), s.Dial()
		l := scriptedPrimaryOf(t, c).sync(c)
		l.apply("SET n 0")
		busy.Send("EVAL", "while redis.call('get', 'n') == '0' do end", "0")
		testkit.Await(t, "the script", func() bool { return strings.HasPrefix(c.Line("PING"), "-BUSY") })
		l.send("INCR n", "MULTI", "INCR n", "EXEC")
		c.Run("PING => -BUSY...\nPING => -BUSY...\nSCRIPT KILL")
		busy.Run("=> -ERR Script killed...")
		l.apply("INCR n")
		c.Run(`GET n => "3"`)
	})
}

func TestReplicaHoldsAFullSyncDuringABusyScript(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--busy-reply-threshold", "5")
	c, busy := s.Dial(), s.Dial()
	c.Run("SET old 1")
	l := scriptedPrimaryOf(t, c).greet()
	transfer := scriptedSized(scriptedSnapshot(t, "SET new 1"))
	l.fullResync(transfer[:10])
	c.AwaitInfo("master_sync_in_progress", "1")
	busy.Send("EVAL", "while redis.call('get', 'old') do end", "0")
	testkit.Await(t, "the script", func() bool { return strings.HasPrefix(c.Line("PING"), "-BUSY") })
	l.write(transfer[10:])
	assert.False(t, busy.HasReply(50*time.Millisecond))
	c.Run("SCRIPT KILL")
	busy.Run("=> -ERR Script killed...")
	c.AwaitInfo("master_link_status", "up")
	c.Run(`KEYS * => ["new"]`)
}
