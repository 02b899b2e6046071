package strcmd_test

import (
	"testing"
	"time"

	"gyre/internal/server/servertest"
)

func TestSetConditions(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET k a XX => nil
		SET k a NX => +OK
		SET k b nx => nil
		SET k b XX GET => "a"
		SET k c NX GET => "b"
		GET k => "b"
		SET new a XX GET => nil
		SET new a GET => nil
		GETSET new b => "a"
		GETSET other "" => nil
		SETNX other x => 0
		SETNX last x => 1
		MGET new other last nope => ["b" "" "x" nil]
	`)
}

func TestSetRefusesBadOptions(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET k v NX XX => -ERR syntax error
		SET k v EX 1 PX 1 => -ERR syntax error
		SET k v KEEPTTL EX 1 => -ERR syntax error
		SET k v PERSIST => -ERR syntax error
		SET k v EX => -ERR syntax error
		SET k v EX x => -ERR value is not an integer or out of range
		SET k v EX 0 => -ERR invalid expire time in 'set' command
		SET k v PXAT -1 => -ERR invalid expire time in 'set' command
		SET k v EX 9223372036854775807 => -ERR invalid expire time in 'set' command
		SET k v PX 9223372036854775807 => -ERR invalid expire time in 'set' command
		SETEX k 0 v => -ERR invalid expire time in 'setex' command
		SETEX k x v => -ERR value is not an integer or out of range
		PSETEX k -1 v => -ERR invalid expire time in 'psetex' command
		EXISTS k => 0
	`)
}

func TestSetKeepsOrReplacesTheDeadline(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET k v EX 5 EX 100
		TTL k => 100
		SET k w KEEPTTL
		TTL k => 100
		SET k v
		TTL k => -1
		SET k v EXAT 9000000000
		PEXPIRETIME k => 9000000000000
		SET k v PXAT 9000000000123 GET => "v"
		PEXPIRETIME k => 9000000000123
		GETSET k w => "v"
		TTL k => -1
		SET k v PXAT 1 => +OK
		GET k => nil
	`)
}

func TestStringsExpire(t *testing.T) {
	s := servertest.StartFrozen(t)
	c := s.Dial()
	c.Run(`
		SET a v EX 2
		SET b v PX 2000
		SETEX c 2 v => +OK
		PSETEX d 2000 v => +OK
	`)
	s.Advance(2 * time.Second)
	c.Run(`
		MGET a b c d => ["v" "v" "v" "v"]
	`)
	s.Advance(time.Millisecond)
	c.Run(`
		SET a w KEEPTTL GET => nil
		TTL a => -1
		SETNX b w => 1
		MGET c d => [nil nil]
	`)
}

func TestSetSeveral(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		MSET a 1 b 2 a 3 => +OK
		MSETNX c 1 b 1 => 0
		MGET a b c => ["3" "2" nil]
		MSETNX c 1 d 2 => 1
		MGET c d => ["1" "2"]
		MSET a 1 b => -ERR wrong number of arguments for 'mset' command
		MSETNX x 1 y => -ERR wrong number of arguments for 'msetnx' command
	`)
}
