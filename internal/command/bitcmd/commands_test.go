package bitcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestSingleBits(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		GETBIT k 4294967295 => 0
		SET k 1 EX 100
		SETBIT k 6 1 => 0
		SETBIT k 7 0 => 1
		SETBIT k 23 0 => 0
		GET k => "2\x00\x00"
		GETBIT k 6 => 1
		GETBIT k 24 => 0
		TTL k => 100
		SETBIT none 4294967296 1 => -ERR bit offset is not an integer or out of range
		GETBIT none -1 => -ERR bit offset is not an integer or out of range
		SETBIT none 0 2 => -ERR bit is not an integer or out of range
		EXISTS none => 0
	`)
}

func TestAnOffsetBeyondAllMemoryLosesNothing(t *testing.T) {
	servertest.StartFrozen(t, "--proto-max-bulk-len", "9223372036854775807").Dial().Run(`
		SET k a
		SETBIT k 9223372036854775807 1 => -OOM ...
		BITFIELD k SET u8 0 1 SET i64 9223372036854775807 1 => -OOM ...
		BITFIELD k GET i64 9223372036854775807 => [0]
		GET k => "a"
	`)
}

func TestRanges(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		BITCOUNT k nonsense => 0
		BITPOS k 0 nonsense => 0
		BITPOS k 1 => -1
		SET k "\x0f\xf0\xff"
		BITCOUNT k => 16
		BITCOUNT k 1 -1 => 12
		BITCOUNT k 5 9 BIT => 5
		BITCOUNT k -50 -100 => 0
		BITCOUNT k -9223372036854775808 9223372036854775807 BIT => 16
		BITCOUNT k 0 => -ERR syntax error
		BITCOUNT k 0 1 WORD => -ERR syntax error
		BITPOS k 1 => 4
		BITPOS k 0 4 -1 BIT => 12
		BITPOS k 1 12 15 BIT => -1
		BITPOS k 0 2 => 24
		BITPOS k 0 2 -1 => -1
		BITPOS k 0 3 => -1
		BITPOS k 2 => -ERR The bit argument must be 1 or 0.
		BITPOS k 1 0 x WORD => -ERR syntax error
		SET k ""
		BITPOS k 0 => -1
	`)
}

func TestBitop(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		MSET a "\x0f\xff" b "\x3c"
		SET d old EX 100
		BITOP AND d a b => 2
		GET d => "\x0c\x00"
		TTL d => -1
		BITOP OR d b missing a => 2
		GET d => "?\xff"
		BITOP XOR d d a => 2
		BITOP NOT d d => 2
		GET d => "\xcf\xff"
		BITOP NOT d a b => -ERR BITOP NOT must be called with a single source key.
		BITOP NAND d a b => -ERR syntax error
		BITOP NOT d missing => 0
		EXISTS d => 0
	`)
}

func TestBitfield(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		BITFIELD k => []
		BITFIELD k GET u8 0 => [0]
		BITFIELD k SET u8 0 1 GET u64 0 => -ERR Invalid bitfield type...
		BITFIELD k SET u8 0 1 INCRBY u8 0 => -ERR syntax error
		BITFIELD k SET u4 #4611686018427387904 1 => -ERR bit offset is not an integer or out of range
		BITFIELD k OVERFLOW GROW => -ERR Invalid OVERFLOW type specified
		BITFIELD_RO k SET u8 0 1 => -ERR BITFIELD_RO only supports the GET subcommand
		EXISTS k => 0
		BITFIELD k SET u8 #1 200 GET i8 8 INCRBY u8 8 100 => [0 -56 44]
		BITFIELD k OVERFLOW SAT INCRBY i8 8 100 OVERFLOW FAIL INCRBY i8 8 1 GET u8 8 => [127 nil 127]
		BITFIELD_RO k GET u16 4 => [2032]
		BITFIELD k OVERFLOW SAT SET u8 0 -1 SET i8 0 -200 SET i8 0 -9223372036854775808 GET i8 0 => [0 -1 -128 127]
		COMMAND GETKEYSANDFLAGS BITFIELD k OVERFLOW SAT GET u8 0 => [["k" [+RO +access]]]
		COMMAND GETKEYSANDFLAGS BITFIELD k GET u8 0 SET u8 0 1 => [["k" [+RW +access +update]]]
	`)
}

func TestOnlyChangesAreAnnounced(t *testing.T) {
	s := servertest.StartFrozen(t, "--notify-keyspace-events", "KA")
	c, subscriber := s.Dial(), s.Dial()
	subscriber.Run(`SUBSCRIBE __keyspace@0__:k`)
	c.Run(`
		SETBIT k 0 0
		WATCH k
		SETBIT k 7 0
		BITFIELD k SET u8 0 0 OVERFLOW FAIL INCRBY u8 0 -1 => [0 nil]
		MULTI
		EXEC => []
		# A refused write still pads the string.
		WATCH k
		BITFIELD k OVERFLOW FAIL SET u8 8 256 => [nil]
		MULTI
		EXEC => nil[]
		BITOP NOT k k => 2
		BITFIELD k INCRBY u8 0 1
		BITOP NOT k missing
	`)
	for _, event := range []string{"setbit", "set", "setbit", "del"} {
		subscriber.Run(`=> ["message" "__keyspace@0__:k" "` + event + `"]`)
	}
}

func TestOtherTypesAreRefused(t *testing.T) {
	c := servertest.StartFrozen(t).Dial()
	c.Run(`SADD s a`)
	for _, request := range []string{
		"GETBIT s 0", "SETBIT s 0 1", "BITCOUNT s", "BITPOS s 0", "BITOP OR d missing s",
		"BITFIELD s", "BITFIELD s SET u8 0 1", "BITFIELD_RO s GET u8 0",
	} {
		c.Run(request + " => -WRONGTYPE Operation against...")
	}
	c.Run(`KEYS * => ["s"]`)
}
