package hashcmd_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/hashcmd"
	"gyre/internal/server/servertest"
)

// onEachEncoding plays a transcript with hashes kept as packs, then as tables.
func onEachEncoding(t *testing.T, transcript string) {
	for name, entries := range map[string]string{"listpack": "128", "hashtable": "0"} {
		t.Run(name, func(t *testing.T) {
			servertest.StartFrozen(t, "--hash-max-listpack-entries", entries).Dial().Run(transcript)
		})
	}
}

func TestFieldsAreStoredReadAndRemoved(t *testing.T) {
	onEachEncoding(t, `
		HSET h a 1 b two a 3 => 2
		HMSET h "" "" => +OK
		HSETNX h a 4 => 0
		HSETNX h 7 007 => 1
		HSET h a 1 b => -ERR wrong number of arguments for 'hset' command
		HGET h a => "3"
		HMGET h 7 07 "" two => ["007" nil "" nil]
		HEXISTS h b => 1
		HEXISTS h 3 => 0
		HSTRLEN h b => 3
		HSTRLEN h none => 0
		HLEN h => 4
		HKEYS h =>~ ["a" "b" "" "7"]
		HVALS h =>~ ["3" "two" "" "007"]
		HSCAN h 0 MATCH b COUNT 100 => ["0" ["b" "two"]]
		HSCAN h 0 TYPE hash => -ERR syntax error
		HDEL h "" 7 7 none => 2
		HELLO 3
		HGETALL h =>~ {"a" "3" "b" "two"}
		HDEL h a b a => 2
		EXISTS h => 0
		HGETALL h => {}
		HSCAN h 5 nonsense => ["0" []]
		SET s v
		HGET s a => -WRONGTYPE...
		HSET s a 1 => -WRONGTYPE...
	`)
}

func TestCounters(t *testing.T) {
	onEachEncoding(t, `
		HINCRBYFLOAT h f inf => -ERR value is NaN or Infinity
		HINCRBYFLOAT h f nan => -ERR value is not a valid float
		HINCRBY h n 1.5 => -ERR value is not an integer or out of range
		EXISTS h => 0
		HINCRBY h n 9223372036854775807 => 9223372036854775807
		HINCRBY h n 1 => -ERR increment or decrement would overflow
		HINCRBYFLOAT h f 10.5 => "10.5"
		HINCRBY h f 1 => -ERR hash value is not an integer
		HINCRBYFLOAT h f 1e400000 => -ERR value is not a valid float
		HINCRBYFLOAT h f -0.5 => "10"
		HINCRBY h f -11 => -1
		HSET h empty "" infinite inf
		HINCRBY h empty 1 => -ERR hash value is not an integer
		HINCRBYFLOAT h empty 1 => -ERR hash value is not a float
		HINCRBYFLOAT h infinite 1 => -ERR increment would produce NaN or Infinity
	`)
}

func TestRandomFields(t *testing.T) {
	onEachEncoding(t, `
		HRANDFIELD h => nil
		HRANDFIELD h -3 => []
		HSET h a 1
		HRANDFIELD h => "a"
		HRANDFIELD h 0 => []
		HRANDFIELD h 9223372036854775807 => ["a"]
		HRANDFIELD h -2 WITHVALUES => ["a" "1" "a" "1"]
		HRANDFIELD h 1 WITHSCORES => -ERR syntax error
		HRANDFIELD h -9223372036854775807 => -ERR value is out of range
		HELLO 3
		HRANDFIELD h 2 WITHVALUES => [["a" "1"]]
	`)
}

func TestHashOutgrowsItsPackAndKeepsItsDeadline(t *testing.T) {
	servertest.StartFrozen(t, "--hash-max-listpack-entries", "2", "--hash-max-listpack-value", "3").Dial().Run(`
		HSET h abc 999 b 2
		EXPIRE h 100
		OBJECT ENCODING h => "listpack"
		HINCRBY h abc 1 => 1000
		OBJECT ENCODING h => "hashtable"
		TTL h => 100
		HDEL h abc
		OBJECT ENCODING h => "hashtable"

		HSET many a 1 b 2
		HSETNX many a toolong => 0
		OBJECT ENCODING many => "listpack"
		HSET many c 3
		OBJECT ENCODING many => "hashtable"

		HSET repeated a 1 a 2 a 3 => 1
		OBJECT ENCODING repeated => "hashtable"
	`)
}

func TestAnAbandonedReplyIsNotBuilt(t *testing.T) {
	r := commandtest.New(t, hashcmd.Commands())
	r.Run("HSET h f v")
	r.Call.Abandoned = true
	r.Run("HMGET h f f")
	assert.Equal(t, "*2\r\n", string(r.Call.Out.Buf))
}
