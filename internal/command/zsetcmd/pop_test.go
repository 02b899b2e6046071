package zsetcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestPops(t *testing.T) {
	inBothEncodings(t, `
		ZADD z 1 a 2 b 3 c 4 d 5 e 6 f 7 g
		ZPOPMIN z => ["a" "1"]
		ZPOPMAX z 2 => ["g" "7" "f" "6"]
		ZPOPMIN z 0 => []
		ZPOPMIN z -1 => -ERR value is out of range, must be positive
		BZPOPMAX missing z 0 => ["z" "e" "5"]
		ZMPOP 2 missing z MIN => ["z" [["b" "2"]]]
		BZMPOP 0 1 z MAX COUNT 9 => ["z" [["d" "4"] ["c" "3"]]]
		EXISTS z => 0
		SET text v
		ZADD z 1 a
		ZMPOP 2 text z MIN => -WRONGTYPE...
		BZPOPMIN missing text z 0 => -WRONGTYPE...
		BZPOPMIN z text 0 => ["z" "a" "1"]
	`)
}

func TestABlockedPopIsServedByALaterAdd(t *testing.T) {
	s := servertest.Start(t)
	waiter, other := s.Dial(), s.Dial()
	waiter.Write("PING\r\nBZPOPMIN x y 0\r\n")
	waiter.Run(`=> +PONG`)
	other.Run(`ZADD y 2 b 1 a => 2`)
	waiter.Run(`=> ["y" "a" "1"]`)
	other.Run(`ZRANGE y 0 -1 => ["b"]`)
}

func TestEvents(t *testing.T) {
	s := servertest.Start(t, "--notify-keyspace-events", "Kgz")
	listener := s.Dial()
	listener.Run(`SUBSCRIBE __keyspace@0__:z`)
	s.Dial().Run(`
		ZADD z 1 a 2 b 3 c
		ZADD z 1 a
		ZINCRBY z 1 c
		ZREM z nobody
		ZREMRANGEBYRANK z 0 0
		ZUNIONSTORE z 1 z
		ZMPOP 1 z MAX COUNT 5
	`)
	for _, event := range []string{"zadd", "zincr", "zremrangebyrank", "zunionstore", "zpopmax", "del"} {
		listener.Run(`=> ["message" "__keyspace@0__:z" "` + event + `"]`)
	}
}

func TestABlockedPopSkipsAKeyThatExpiredDuringTheTransaction(t *testing.T) {
	s := servertest.Start(t)
	waiter := s.Dial()
	waiter.Write("PING\r\nBZPOPMIN z 0\r\n")
	waiter.Run(`=> +PONG`)
	s.Dial().Run(`
		MULTI
		ZADD z 1 stale
		PEXPIRE z 1
		DEBUG SLEEP 0.01
		EXEC
		ZADD z 2 fresh
	`)
	waiter.Run(`=> ["z" "fresh" "2"]`)
}
