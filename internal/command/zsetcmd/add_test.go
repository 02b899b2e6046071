package zsetcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

// inBothEncodings plays a transcript on packed sets and on trees.
func inBothEncodings(t *testing.T, transcript string) {
	for _, entries := range []string{"128", "0"} {
		t.Run(entries, func(t *testing.T) {
			servertest.StartFrozen(t, "--zset-max-listpack-entries", entries).Dial().Run(transcript)
		})
	}
}

func TestAddOptions(t *testing.T) {
	inBothEncodings(t, `
		ZADD z XX 1 a => 0
		EXISTS z => 0
		ZADD z 1 a 2 b 3 a => 2
		ZADD z NX 9 a 4 c => 1
		ZADD z XX CH 5 a 2 b 1 d => 1
		ZADD z GT CH 4 a 6 b 0 e => 2
		ZADD z LT CH 4 a 7 b => 1
		ZRANGE z 0 -1 WITHSCORES => ["e" "0" "a" "4" "c" "4" "b" "6"]
		ZADD z INCR 0.5 a => "4.5"
		ZADD z INCR 0 a => "4.5"
		ZADD z GT INCR 0 a => nil
		ZADD z NX INCR 1 a => nil
		ZINCRBY z inf a => "inf"
		ZINCRBY z -inf a => -ERR resulting score is not a number (NaN)
		ZMSCORE z a nobody => ["inf" nil]
		ZRANK z a WITHSCORE => [3 "inf"]
		ZREVRANK z a => 0
		ZREM z a b c e nobody => 4
		EXISTS z => 0
	`)
}

func TestABadAddChangesNothing(t *testing.T) {
	inBothEncodings(t, `
		ZADD z 1 a nan b => -ERR value is not a valid float
		ZADD z 1 a 2 => -ERR syntax error
		ZADD z NX CH => -ERR syntax error
		ZADD z NX XX 1 a => -ERR XX and NX options at the same time are not compatible
		ZADD z NX GT 1 a => -ERR GT, LT, and/or NX options at the same time are not compatible
		ZADD z INCR 1 a 2 b => -ERR INCR option supports a single increment-element pair
		ZADD z 1 a 2 b 3 c 4 d 5 e 6 f 7 g 8 h 9 i 10 j 11 k 12 l 13 m 14 n 15 o 16 p 17 q x r => -ERR value is not a valid float
		ZCARD z => 0
		ZADD z 1 a 2 b 3 c 4 d 5 e 6 f 7 g 8 h 9 i 10 j 11 k 12 l 13 m 14 n 15 o 16 p 17 q 18 r => 18
		ZMSCORE z p q r => ["16" "17" "18"]
	`)
}

func TestEncodingChangesAtTheLimits(t *testing.T) {
	servertest.StartFrozen(t, "--zset-max-listpack-entries", "2", "--zset-max-listpack-value", "3").Dial().Run(`
		ZADD z 1 abc 2 b
		EXPIRE z 100
		ZADD z XX 1 long
		OBJECT ENCODING z => "listpack"
		ZADD z 3 c
		OBJECT ENCODING z => "skiplist"
		TTL z => 100
		ZREM z c
		OBJECT ENCODING z => "skiplist"
		ZUNIONSTORE z 1 z
		OBJECT ENCODING z => "listpack"
		# The size of the request counts, even if it adds nothing.
		ZADD z 2 b 2 b 2 b => 0
		OBJECT ENCODING z => "skiplist"
		ZADD y 1 long
		OBJECT ENCODING y => "skiplist"
	`)
}

func TestScanSpellsScoresAsRedisDoes(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		ZSCAN z 0 nonsense => ["0" []]
		ZADD z 0.1 a -inf b
		ZSCAN z 0 => ["0" ["b" "-inf" "a" "0.1"]]
		CONFIG SET zset-max-listpack-entries 0
		ZADD z 1.5 c
		ZSCAN z 0 MATCH a => ["0" ["a" "0.10000000000000001"]]
		ZSCAN z 0 MATCH b => ["0" ["b" "-inf"]]
		ZSCAN z 0 MATCH c => ["0" ["c" "1.5"]]
	`)
}
