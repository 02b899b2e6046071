package zsetcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestRangesByRankAndScore(t *testing.T) {
	inBothEncodings(t, `
		ZADD z -inf a 0 b 2 c 2 d 3.5 e inf f
		ZRANGE z -2 100 => ["e" "f"]
		ZREVRANGE z 0 1 WITHSCORES => ["f" "inf" "e" "3.5"]
		ZRANGE z 0 -7 => []
		ZRANGE z (0 3.5 BYSCORE => ["c" "d" "e"]
		ZRANGE z (inf 0 BYSCORE REV LIMIT 1 2 => ["d" "c"]
		ZRANGEBYSCORE z -inf inf LIMIT 4 9223372036854775807 => ["e" "f"]
		ZRANGEBYSCORE z -inf inf LIMIT -1 2 => []
		ZREVRANGEBYSCORE z 0 2 => []
		ZCOUNT z "" " 2" => 3
		ZCOUNT z (1e-999 1e999 => 4
		ZCOUNT z 0 nan => -ERR min or max is not a float
		ZCOUNT z 0 0x0_0p0 => -ERR min or max is not a float
		ZRANGE z 0 1 LIMIT 0 1 => -ERR syntax error, LIMIT is only supported...
		ZREVRANGE z 0 1 REV => -ERR syntax error
		ZREMRANGEBYSCORE z (0 2 => 2
		ZREMRANGEBYRANK z -1 -1 => 1
		ZRANGESTORE z z 1 -1 => 2
		ZRANGE z 0 -1 WITHSCORES => ["b" "0" "e" "3.5"]
		ZRANGESTORE z missing 0 -1 => 0
		EXISTS z => 0
	`)
}

func TestRangesByText(t *testing.T) {
	inBothEncodings(t, `
		ZADD z 0 "" 0 10 0 9 0 a 0 b
		ZRANGEBYLEX z - + => ["" "10" "9" "a" "b"]
		ZRANGE z [a ( BYLEX REV LIMIT 1 -1 => ["9" "10"]
		ZLEXCOUNT z [ [ => 1
		ZLEXCOUNT z + - => 0
		ZLEXCOUNT z a + => -ERR min or max not valid string range item
		ZLEXCOUNT z - +a => -ERR min or max not valid string range item
		ZRANGEBYLEX z - + WITHSCORES => -ERR syntax error, WITHSCORES not supported...
		ZREMRANGEBYLEX z (10 (b => 2
		ZREVRANGEBYLEX z + - => ["b" "10" ""]
	`)
}

func TestRandomMembers(t *testing.T) {
	inBothEncodings(t, `
		ZRANDMEMBER z => nil
		ZRANDMEMBER z -3 => []
		ZADD z 1 a
		ZRANDMEMBER z => "a"
		ZRANDMEMBER z 0 => []
		ZRANDMEMBER z -2 WITHSCORES => ["a" "1" "a" "1"]
		ZRANDMEMBER z -9223372036854775807 => -ERR value is out of range
		ZADD z 2 b
		ZRANDMEMBER z 9223372036854775807 => ["b" "a"]
	`)
}

func TestNegativeZeroSurvivesOnlyOutsideAPack(t *testing.T) {
	servertest.StartFrozen(t, "--zset-max-listpack-entries", "1").Dial().Run(`
		ZADD small -0 a
		ZSCORE small a => "0"
		ZADD z -0 a -0 b
		ZRANGESTORE copy z 0 -1
		ZMSCORE copy a b => ["-0" "-0"]
		ZRANGESTORE copy z 0 0 BYSCORE REV
		ZMSCORE copy a b => ["-0" "0"]
	`)
}
