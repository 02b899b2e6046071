package keycmd_test

import (
	"testing"
	"time"

	"gyre/internal/server/servertest"
)

func TestDeadlinesInEveryUnit(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		EXPIRE k 10 => 0
		TTL k => -2
		PEXPIRETIME k => -2
		SET k v
		PTTL k => -1
		EXPIRETIME k => -1
		PERSIST k => 0
		EXPIREAT k 9000000000 => 1
		PEXPIRETIME k => 9000000000000
		PEXPIREAT k 9000000000500 => 1
		EXPIRETIME k => 9000000001
		PERSIST k => 1
		TTL k => -1
	`)
}

func TestTimeLeftRunsDown(t *testing.T) {
	s := servertest.StartFrozen(t)
	c := s.Dial()
	c.Run(`
		SET k v
		EXPIRE k 2 => 1
		PTTL k => 2000
	`)
	s.Advance(500 * time.Millisecond)
	c.Run(`
		TTL k => 2
	`)
	s.Advance(time.Millisecond)
	c.Run(`
		TTL k => 1
		PTTL k => 1499
	`)
	s.Advance(1500 * time.Millisecond)
	c.Run(`
		TTL k => -2
	`)
}

func TestPastDeadlineDeletes(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		MSET a 1 b 2 c 3 d 4
		EXPIRE a 0 => 1
		PEXPIRE b -1 => 1
		EXPIREAT c 0 => 1
		PEXPIREAT d -5 LT => 1
		DBSIZE => 0
	`)
}

func TestExpireConditions(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET k v
		EXPIRE k 100 XX => 0
		EXPIRE k 100 GT => 0
		EXPIRE k 100 XX LT => 0
		EXPIRE k 100 NX => 1
		EXPIRE k 200 NX => 0
		EXPIRE k 50 GT => 0
		EXPIRE k 200 LT => 0
		EXPIRE k 200 xx gt => 1
		EXPIRE k 50 LT => 1
		TTL k => 50
		EXPIREAT k 9000000000 XX => 1
		EXPIREAT k 9000000000 GT => 0
		EXPIREAT k 9000000000 LT => 0
	`)
}

func TestExpireRefusesBadArguments(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET k v
		EXPIRE k x => -ERR value is not an integer or out of range
		EXPIRE k 1 soon => -ERR Unsupported option soon
		EXPIRE k 1 NX GT => -ERR NX and XX, GT or LT options at the same time are not compatible
		EXPIRE k 1 GT LT => -ERR GT and LT options at the same time are not compatible
		EXPIRE k 9223372036854775807 => -ERR invalid expire time in 'expire' command
		EXPIRE k -9223372036854775808 => -ERR invalid expire time in 'expire' command
		PEXPIRE k 9223372036854775807 => -ERR invalid expire time in 'pexpire' command
		EXPIREAT k 9223372036854775807 => -ERR invalid expire time in 'expireat' command
		TTL k => -1
		PEXPIREAT k 9223372036854775807 => 1
		PEXPIRETIME k => 9223372036854775807
	`)
}
