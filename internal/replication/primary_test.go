package replication_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

// resumes reports whether a replica that has an offset of a stream may carry on.
func (p *primaryRig) resumes(id string, offset int64) bool {
	p.t.Helper()
	f := fakeDial(p.t, p.Addr, fakeModern)
	defer f.conn.Close()
	f.sendf("PSYNC %s %d", id, offset+1)
	line := f.line()
	if strings.HasPrefix(line, "+FULLRESYNC ") {
		return false
	}
	require.Equal(p.t, "+CONTINUE "+p.Info("master_replid"), line)
	f.offset = offset
	f.skipTo(p.number("master_repl_offset"))
	f.expectSilence()
	return true
}

func TestPrimaryResumesOnlyWithinItsBacklog(t *testing.T) {
	t.Parallel()
	p := primaryStart(t, "--repl-backlog-size", "32kb")
	f := p.replica()
	p.fill(1)
	end := p.number("master_repl_offset")
	f.skipTo(end)
	p.Run("CLIENT KILL TYPE replica => 1")
	p.AwaitInfo("connected_slaves", "0")
	start := p.number("repl_backlog_first_byte_offset") - 1
	assert.Equal(t, end-start, p.number("repl_backlog_histlen"))
	assert.InDelta(t, 40<<10, end-start, 8<<10)
	for offset, want := range map[int64]bool{math.MinInt64: false, -1: false, start - 1: false, start: true, end: true, end + 1: false} {
		assert.Equal(t, want, p.resumes(f.id, offset), offset)
	}
	assert.False(t, p.resumes(strings.Repeat("0", 40), end))
	assert.Equal(t, []int64{6, 2, 5}, []int64{p.number("sync_full"), p.number("sync_partial_ok"), p.number("sync_partial_err")})

	old := fakeDial(t, p.Addr)
	old.sendf("PSYNC %s %d", f.id, end+1)
	assert.Equal(t, "+CONTINUE", old.line())
}

func TestPrimaryResumesFromItsSnapshotAfterARestart(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	f := p.replica()
	p.Run("SELECT 3 \n SET brief 1 PXAT 2000000001000 \n SAVE")
	f.expect("SELECT 3", "SET brief 1 PXAT 2000000001000")
	p.Stop()
	p.Advance(2 * time.Second)
	p = primaryOn(t, p.Restart())
	assert.Equal(t, f.id, p.Info("master_replid2"))
	assert.Equal(t, f.offset+1, p.number("second_repl_offset"))
	p.Run("SET new 1")

	back := fakeDial(t, p.Addr, fakeModern)
	back.sendf("PSYNC %s %d", f.id, f.offset+1)
	require.Equal(t, "+CONTINUE "+p.Info("master_replid"), back.line())
	back.expect("SELECT 3", "DEL brief", "SELECT 0", "SET new 1")
	assert.False(t, p.resumes(f.id, f.offset+1), "it has writes that the snapshot lacks")
	assert.False(t, p.resumes(f.id, f.offset-1), "it lacks writes that the backlog lacks")
	assert.True(t, p.resumes(p.Info("master_replid"), f.offset+1))
}

func TestPrimarySendsASnapshotAndThenTheStream(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		diskless, capa, request string
		marked                  bool
	}{
		"SYNC":              {"yes", "capa none", "SYNC", false},
		"marked":            {"yes", fakeModern, "PSYNC ? -1", true},
		"sized for replica": {"yes", "capa psync2", "PSYNC ? -1", false},
		"sized by setting":  {"no", fakeModern, "PSYNC ? -1", false},
	} {
		t.Run(name, func(t *testing.T) {
			p := primaryStart(t, "--repl-diskless-sync", c.diskless)
			p.Run("DEBUG POPULATE 1000 key 1000")
			digest, f := p.Line("DEBUG DIGEST"), fakeDial(t, p.Addr, c.capa)
			if f.sendf("%s", c.request); c.request != "SYNC" {
				f.greeted()
			}
			data, marked := f.snapshot()
			assert.Equal(t, c.marked, marked)
			if p.Run("SET after 1"); marked {
				f.expectSilence()
				f.ack()
			}
			f.expect("SELECT 0", "SET after 1")
			assert.Equal(t, f.offset, p.number("master_repl_offset"))
			assert.Equal(t, digest, primaryLoading(t, data).Line("DEBUG DIGEST"))
		})
	}
}

func TestPrimaryFiltersASnapshot(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	p.Run(`SET k v
		FUNCTION LOAD "#!lua name=lib\nredis.register_function('f', function() return 7 end)"`)
	for filter, functions := range map[string]string{`functions`: "7", `"functions FUNCTIONS"`: "7", `""`: "-ERR Function not found"} {
		f := fakeDial(t, p.Addr, fakeModern, "rdb-only 1", "rdb-filter-only "+filter)
		f.sendf("SYNC")
		data, _ := f.snapshot()
		primaryLoading(t, data).Run("DBSIZE => 0 \n FCALL f 0 => " + functions)
		p.AwaitInfo("connected_slaves", "0")
	}
}

func TestPrimaryDelaysASnapshotToShareIt(t *testing.T) {
	t.Parallel()
	p := primaryStart(t, "--repl-diskless-sync-delay", "50", "--repl-diskless-sync-max-replicas", "2")
	a, b, late := fakeDial(t, p.Addr, fakeModern), fakeDial(t, p.Addr, fakeModern), fakeDial(t, p.Addr, fakeModern)
	a.askForAll()
	p.AwaitInfo("slave0", "ip=127.0.0.1,port=0,state=wait_bgsave,offset=0,lag=0")
	p.Run("SET between 1")
	b.askForAll()
	first := a.fullSync()
	assert.Equal(t, first, b.fullSync())
	assert.Equal(t, a.offset, b.offset)
	assert.Contains(t, string(first), "between")

	late.askForAll()
	p.AwaitInfo("connected_slaves", "3")
	p.Advance(49 * time.Second)
	p.Run("PING \n SET in-time 1")
	p.Advance(time.Second)
	p.Run("PING")
	assert.Contains(t, string(late.fullSync()), "in-time")
}

func TestPrimaryGoesOnWhileAReplicaStallsInAFullSync(t *testing.T) {
	t.Parallel()
	p := primaryStart(t, "--repl-diskless-sync-delay", "50", "--repl-diskless-sync-max-replicas", "2")
	p.Run("DEBUG POPULATE 2000 key 8000")
	digest := p.Line("DEBUG DIGEST")
	slow, fast := fakeDial(t, p.Addr, fakeModern), fakeDial(t, p.Addr, fakeModern)
	slow.askForAll()
	fast.askForAll()
	slow.greeted()
	p.Run("SET key:1999 changed \n FLUSHALL \n SET k v \n BGSAVE SCHEDULE")
	data := fast.fullSync()
	testkit.Await(t, "the save", func() bool {
		saved, _ := os.ReadFile(filepath.Join(p.Dir, "dump.rdb"))
		return len(saved) > 0
	})
	assert.Contains(t, p.Line("INFO replication"), "state=wait_bgsave")
	assert.Less(t, p.number("mem_clients_slaves"), int64(2<<20))
	same, _ := slow.snapshot()
	require.True(t, bytes.Equal(data, same))
	slow.ack()
	slow.expect("SELECT 0", "SET key:1999 changed", "FLUSHALL", "SET k v")
	assert.Equal(t, digest, primaryLoading(t, data).Line("DEBUG DIGEST"))
}

func TestPrimaryKeepsOneCopyOfTheStreamForSlowReplicas(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	a, b := p.replica(), p.replica()
	p.fill(16)
	assert.InDelta(t, 13<<20, p.number("mem_total_replication_buffers"), 4<<20)
	a.skipTo(p.number("master_repl_offset"))
	b.skipTo(a.offset)
	assert.Less(t, p.number("mem_total_replication_buffers"), int64(2<<20))
}

func TestPrimaryAppliesOutputLimitsToReplicas(t *testing.T) {
	t.Parallel()
	p := primaryStart(t, "--client-output-buffer-limit", "replica 3mb 0 0")
	p.replica()
	fakeDial(t, p.Addr, fakeModern).askForAll() // and is never done loading
	p.AwaitInfo("connected_slaves", "2")
	p.fill(12)
	p.AwaitInfo("connected_slaves", "0")

	p.Run(`CONFIG SET client-output-buffer-limit "replica 0 2mb 5"`)
	p.replica()
	p.fill(10)
	p.Advance(5 * time.Second)
	p.Run("PING")
	assert.Equal(t, "1", p.Info("connected_slaves"))
	p.Advance(time.Second)
	p.AwaitInfo("connected_slaves", "0")
	assert.Equal(t, "3", p.Info("client_output_buffer_limit_disconnections"))
	assert.Less(t, p.number("mem_total_replication_buffers"), int64(2<<20))
}

func TestPrimaryDropsSilentReplicasAndThenItsBacklog(t *testing.T) {
	t.Parallel()
	p := primaryStart(t, "--repl-backlog-ttl", "100")
	f, mute := p.replica(), fakeDial(t, p.Addr)
	mute.sendf("SYNC")
	mute.snapshot()
	testkit.Await(t, "both to be online", func() bool { return strings.Count(p.Line("INFO replication"), "online") == 2 })
	p.Advance(61 * time.Second)
	mute.expect("PING")
	p.AwaitInfo("connected_slaves", "1")

	p.Run("CLIENT KILL TYPE slave => 1")
	p.AwaitInfo("connected_slaves", "0")
	assert.Equal(t, "1", p.Info("repl_backlog_active"))
	p.Advance(101 * time.Second)
	p.AwaitInfo("repl_backlog_active", "0")
	p.Run("SET uncounted 1")
	assert.False(t, p.resumes(f.id, mute.offset))
}

func TestPrimaryChoosesTheAudienceOfEffects(t *testing.T) {
	t.Parallel()
	p := primaryStart(t, "--appendonly", "yes", "--appendfsync", "always")
	f := p.replica()
	p.Run("PUBLISH channel news")
	for _, audience := range []string{"NONE", "AOF", "REPLICA", "ALL"} {
		p.Run(fmt.Sprintf(`EVAL "redis.set_repl(redis.REPL_%s) redis.call('SET', '%[1]s', 1)" 0`, audience))
	}
	f.expect("SELECT 0", "PUBLISH channel news")
	stream, err := f.in.Peek(int(p.number("master_repl_offset") - f.offset))
	require.NoError(t, err)
	words := regexp.MustCompile("NONE|AOF|REPLICA|ALL|news")
	assert.Equal(t, []string{"REPLICA", "ALL"}, words.FindAllString(string(stream), -1))
	log, err := os.ReadFile(filepath.Join(p.Dir, "appendonlydir", "appendonly.aof.1.incr.aof"))
	require.NoError(t, err)
	assert.Equal(t, []string{"AOF", "ALL"}, words.FindAllString(string(log), -1))
}

func TestPrimaryRefusesWritesWithoutEnoughGoodReplicas(t *testing.T) {
	t.Parallel()
	const refusal = "NOREPLICAS Not enough good replicas to write."
	p := primaryStart(t, "--min-replicas-to-write", "1", "--min-replicas-max-lag", "3")
	p.Run(`SET k v => -` + refusal + `
		GET k => nil
		PUBLISH c m => 0
		EVAL "return redis.call('GET', 'k')" 0 => nil
		EVAL "return redis.call('SET', 'k', 1)" 0 => -` + refusal + `...
		EVAL "#!lua\nreturn 1" 0 => -` + refusal + `
		EVAL "#!lua flags=no-writes\nreturn 1" 0 => 1`)
	f := p.replica()
	p.Advance(3 * time.Second)
	p.Run("SET k v \n MULTI \n SET k w")
	p.Advance(time.Second)
	p.Run("EXEC => -EXECABORT Transaction discarded because of: " + refusal)
	assert.Equal(t, "0", p.Info("min_slaves_good_slaves"))
	p.acknowledged(f)
	p.Run(`SET k x GET => "v"`)
	p.Advance(4 * time.Second)
	p.Run("CONFIG SET min-replicas-max-lag 0 \n SET k y")
}

func TestPrimaryReportsTheOffsetOfAWriteInTheSamePipeline(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	f := p.replica()
	p.Write("SET k v\r\nINFO replication\r\n")
	f.expect("SELECT 0", "SET k v")
	p.Run("=> +OK")
	assert.Contains(t, string(p.Read().Text), fmt.Sprintf("master_repl_offset:%d\r\n", f.offset))
}

func TestPrimaryAnswersAsRedisDoes(t *testing.T) {
	t.Parallel()
	ids := regexp.MustCompile(`replid:\w{40}|lag=\d+`)
	observe := func(addr string, c *testkit.Client) (seen []string) {
		ask := func(lines string) {
			for line := range strings.SplitSeq(lines, ";") {
				seen = append(seen, line+" => "+ids.ReplaceAllString(c.Line(line), "_"))
			}
		}
		ask(`ROLE;INFO replication;PSYNC a b;REPLCONF;REPLCONF a;REPLCONF a b;REPLCONF listening-port x;` +
			`REPLCONF rdb-filter-only keys;REPLCONF rdb-filter-only "functions keys";REPLCONF rdb-filter-only "'";` +
			`REPLCONF ip-address ` + strings.Repeat("a", 256) + `;PSYNC a 1 failover;` +
			`WAIT x 0;WAIT 0 x;WAIT 0 -1;WAIT -1 0;FAILOVER;FAILOVER ABORT;FAILOVER TO a;FAILOVER TO a b;FAILOVER TIMEOUT 0;` +
			`FAILOVER TIMEOUT x;FAILOVER FORCE FORCE;FAILOVER ABORT FORCE;SHUTDOWN ABORT;SHUTDOWN ABORT NOW;SHUTDOWN SAVE NOSAVE;` +
			`MULTI;SYNC;PSYNC ? -1;SHUTDOWN;EXEC`)
		f := fakeDial(t, addr, "listening-port 7", "ip-address replica.invalid")
		f.askForAll()
		f.fullSync()
		ask("SET k v")
		f.expect("SELECT 0", "SET k v")
		f.ack()
		testkit.Await(t, "the acknowledgement", func() bool { return strings.Contains(c.Info("slave0"), fmt.Sprint("offset=", f.offset)) })
		ask(`FAILOVER FORCE;FAILOVER TO a 7 FORCE;FAILOVER TO a 7;FAILOVER TO "" 0;FAILOVER TO "" 0 TO a 7;ROLE;INFO replication`)
		assert.Regexp(t, `^id=\d+ addr=`+f.conn.LocalAddr().String()+` .* flags=S .*\n$`, string(c.Do("CLIENT", "LIST", "TYPE", "replica").Text))
		ask("CLIENT LIST TYPE master;CLIENT KILL TYPE master;CLIENT KILL TYPE normal;CLIENT KILL TYPE replica")
		return seen
	}
	redis, gyre := testkit.StartRedis(t, "--repl-ping-replica-period", "1000"), primaryStart(t)
	want := observe(redis.Addr, testkit.Dial(t, redis.Addr))
	for i, got := range observe(gyre.Addr, gyre.Client) {
		assert.Equal(t, want[i], got)
	}
}
