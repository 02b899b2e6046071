package debugcmd_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func TestProtocolSamplesAreThoseOfRedis(t *testing.T) {
	gyre, redis := servertest.Start(t).Dial(), testkit.Dial(t, testkit.StartRedis(t, "--enable-debug-command", "yes").Addr)
	for _, protocol := range []string{"2", "3"} {
		gyre.Do("HELLO", protocol)
		redis.Do("HELLO", protocol)
		for _, kind := range strings.Fields("string integer bignum null array set map attrib verbatim true false other push") {
			assert.Equal(t, redis.Line("DEBUG PROTOCOL "+kind), gyre.Line("DEBUG PROTOCOL "+kind), kind)
		}
	}
}

func TestPopulateKeepsWhatExists(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		SET key:1 mine
		DEBUG POPULATE 3          => +OK
		MGET key:0 key:1 key:2    => ["value:0" "mine" "value:2"]
		DEBUG POPULATE 1 p 9      => +OK
		GET p:0                   => "value:0\x00\x00"
		DEBUG POPULATE -1         => -ERR value is out of range, must be positive
		DEBUG POPULATE 1 p 999999999999 => -ERR string exceeds...
		DEBUG ERROR "NO a\r\nb"   => -NO a  b
	`)
}

func TestDigestIsThatOfRedis(t *testing.T) {
	gyre, redis := servertest.Start(t).Dial(), testkit.Dial(t, testkit.StartRedis(t, "--enable-debug-command", "yes").Addr)
	for _, line := range []string{
		"PING", "SET s text", "RPUSH l a 1 b", "SADD set a 1 b", "SELECT 5", "ZADD z 1 a 2.5 b -inf c", "HSET h a 1 b 2",
		"XADD x 1-1 a 1 b 2", "XADD x 2-0 c 3", "EXPIRE h 1000", "HSET h long " + strings.Repeat("v", 100),
	} {
		gyre.Run(line)
		redis.Run(line)
		for _, digest := range []string{"DEBUG DIGEST", "DEBUG DIGEST-VALUE s l set z h x none"} {
			assert.Equal(t, redis.Line(digest), gyre.Line(digest), "%s after %s", digest, line)
		}
	}
}

func TestObjectDescribesAValue(t *testing.T) {
	servertest.StartFrozen(t, "--list-max-listpack-size", "2").Dial().Run(`
		DEBUG OBJECT s => -ERR no such key
		SET s hello
		DEBUG OBJECT s => +Value at:0x0 refcount:1 encoding:embstr serializedlength:6 lru:3511296 lru_seconds_idle:0
		RPUSH l a b c
		DEBUG OBJECT l => +Value at:0x0 refcount:1 encoding:quicklist serializedlength:28 lru:3511296 lru_seconds_idle:0 ql_nodes:2 ql_avg_node:1.50 ql_listpack_max:2 ql_compressed:0 ql_uncompressed_size:23
	`)
}

func TestPackedThresholdOutlastsOtherSettings(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run(`
		DEBUG QUICKLIST-PACKED-THRESHOLD 4gb => -ERR argument must be a memory value...
		DEBUG QUICKLIST-PACKED-THRESHOLD x   => -ERR argument must be a memory value...
		DEBUG QUICKLIST-PACKED-THRESHOLD 3b  => +OK
		CONFIG SET list-max-listpack-size 4
		RPUSH l a b long c d
	`)
	assert.Contains(t, c.Line("DEBUG OBJECT l"), " ql_nodes:3 ")
}

func TestTableStats(t *testing.T) {
	c := servertest.Start(t, "--set-max-listpack-entries", "0", "--zset-max-listpack-entries", "0").Dial()
	assert.Contains(t, c.Line("DEBUG HTSTATS 0"), `table size: 0\n number of elements: 0\n segments: 0\n`)
	c.Run(`
		SADD set a b c
		ZADD z 1 a 2 b
		EXPIRE z 1000
		DEBUG POPULATE 498
		DEBUG HTSTATS 16        => -ERR Out of range database
		DEBUG HTSTATS-KEY none  => -ERR no such key
		DEBUG HTSTATS-KEY key:1 => -ERR The value stored at the specified key is not represented...
	`)
	assert.Regexp(t, `table size: 1008\\n number of elements: 500\\n segments: 2\\n directory depth: 1\\n.*with a deadline: 1\\n`, c.Line("DEBUG HTSTATS 0"))
	assert.Contains(t, c.Line("DEBUG HTSTATS-KEY set FULL"), `number of elements: 3\n segments: 1\n`)
	assert.Contains(t, c.Line("DEBUG HTSTATS-KEY z"), `number of elements: 2\n`)
}

func TestAnEmbeddedServerDoesNotCrash(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		DEBUG SEGFAULT => -ERR an embedded server cannot end its process
		DEBUG PANIC    => -ERR an embedded server cannot end its process
	`)
}

func TestAOFFlushSleepHoldsAWritesReply(t *testing.T) {
	c := servertest.Start(t, "--appendonly", "yes").Dial()
	c.Run(`
		DEBUG AOF-FLUSH-SLEEP -1     => -ERR value is out of range...
		DEBUG AOF-FLUSH-SLEEP 100000 => +OK
	`)
	began := time.Now()
	c.Run("SET k v => +OK")
	assert.GreaterOrEqual(t, time.Since(began), 100*time.Millisecond)
}

func TestThePatternMatcherPassesItsSelfTest(t *testing.T) {
	servertest.Start(t).Dial().Run("DEBUG STRINGMATCH-TEST => +Apparently Redis did not crash: test passed")
}

func TestHelpListsTheToolsInOrder(t *testing.T) {
	lines := servertest.Start(t).Dial().Do("DEBUG", "HELP").Elems
	var usages []string
	for i := 1; i < len(lines); i += 2 {
		usages = append(usages, string(lines[i].Text))
	}
	assert.IsIncreasing(t, usages)
	assert.Subset(t, usages, []string{"LOADAOF", "SLEEP seconds"})
}
