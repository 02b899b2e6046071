package zsetcmd_test

import "testing"

func TestCombinations(t *testing.T) {
	inBothEncodings(t, `
		ZADD x 1 a 2 b 3 7
		ZADD y 10 b inf 7 30 c
		SADD s 7 8
		ZUNION 3 x y s WITHSCORES => ["8" "1" "a" "1" "b" "12" "c" "30" "7" "inf"]
		ZINTER 2 x y WEIGHTS 2 0.5 AGGREGATE MIN WITHSCORES => ["b" "4" "7" "6"]
		ZINTER 2 x s AGGREGATE MAX WITHSCORES => ["7" "3"]
		ZINTER 2 y y WEIGHTS 1 -1 WITHSCORES => ["7" "0" "b" "0" "c" "0"]
		ZUNION 1 y WEIGHTS 0 WITHSCORES => ["7" "0" "b" "0" "c" "0"]
		ZINTERCARD 2 x y => 2
		ZINTERCARD 2 x y LIMIT 1 => 1
		ZDIFF 2 x s => ["a" "b"]
		ZDIFF 3 s missing x WITHSCORES => ["8" "1"]
		EXPIRE x 100
		ZINTERSTORE x 2 x y => 2
		TTL x => -1
		ZDIFFSTORE s 2 x x => 0
		EXISTS s => 0
	`)
}

func TestBadCombinations(t *testing.T) {
	inBothEncodings(t, `
		SET text v
		ZUNIONSTORE text 0 x => -ERR at least 1 input key is needed for 'zunionstore' command
		ZUNION 9223372036854775807 x => -ERR syntax error
		ZINTER 2 missing text => -WRONGTYPE...
		ZUNION 1 x WEIGHTS nan => -ERR weight value is not a float
		ZUNION 1 x AGGREGATE mean => -ERR syntax error
		ZDIFF 1 x WEIGHTS 1 => -ERR syntax error
		ZUNIONSTORE text 1 x WITHSCORES => -ERR syntax error
		ZINTERCARD 1 x LIMIT -1 => -ERR LIMIT can't be negative
		GET text => "v"
	`)
}
