package debugcmd_test

import (
	"strings"
	"testing"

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
