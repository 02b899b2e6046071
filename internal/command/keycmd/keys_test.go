package keycmd_test

import (
	"testing"
	"time"

	"gyre/internal/server/servertest"
)

func TestCountingAndDeleting(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		RANDOMKEY => nil
		MSET a 1 b 2 c 3
		EXISTS a a none => 2
		TOUCH a b none => 2
		TYPE a => +string
		DEL a a none => 1
		TYPE a => +none
		UNLINK b none => 1
		RANDOMKEY => "c"
	`)
}

func TestKeysAndScan(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SCAN 0 => ["0" []]
		MSET ab 1 ac 2 b 3
		KEYS * =>~ ["ab" "ac" "b"]
		KEYS a[^b] => ["ac"]
		SCAN 0 MATCH ?c COUNT 1000 => ["0" ["ac"]]
		SCAN 0 TYPE STRING MATCH b COUNT 1000 => ["0" ["b"]]
		SCAN 0 TYPE list COUNT 1000 => ["0" []]
		SCAN x => -ERR invalid cursor
		SCAN 18446744073709551616 => -ERR invalid cursor
		SCAN 0 COUNT 0 => -ERR syntax error
		SCAN 0 COUNT x => -ERR value is not an integer or out of range
		SCAN 0 MATCH => -ERR syntax error
		SCAN 0 nope 1 => -ERR syntax error
	`)
}

func TestExpiredKeysAreNotSeen(t *testing.T) {
	s := servertest.StartFrozen(t)
	c := s.Dial()
	c.Run(`
		MSET a 1 b 2 c 3 d 4
		PEXPIRE a 100
		PEXPIRE b 100
		PEXPIRE c 100
		PEXPIRE d 100
	`)
	s.Advance(101 * time.Millisecond)
	c.Run(`
		DEL a => 0
		RENAME b x => -ERR no such key
		KEYS * => []
		SCAN 0 COUNT 1000 => ["0" []]
		RANDOMKEY => nil
	`)
}
