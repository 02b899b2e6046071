package hllcmd_test

import (
	"strings"
	"testing"

	"gyre/internal/server/servertest"
)

func TestAddAndCount(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		PFCOUNT h => 0
		PFADD h => 1
		PFADD h => 0
		GET h => "HYLL\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80\x7f\xff"
		EXPIRE h 100
		PFADD h a b c => 1
		PFADD h c a => 0
		PFCOUNT h => 3
		GETRANGE h 8 15 => "\x03\x00\x00\x00\x00\x00\x00\x00"
		PFADD h "" => 1
		GETRANGE h 8 15 => "\x03\x00\x00\x00\x00\x00\x00\x80"
		PFCOUNT h => 4
		TTL h => 100
		OBJECT ENCODING h => "raw"
	`)
}

func TestMerge(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		PFADD a 1 2 3
		PFADD b 3 4
		PFADD c 5
		PFCOUNT a b missing => 4
		PFMERGE c a b missing => +OK
		PFCOUNT c => 5
		PFDEBUG ENCODING c => +sparse
		PFDEBUG TODENSE b => 1
		PFDEBUG TODENSE b => 0
		PFMERGE a b => +OK
		PFDEBUG ENCODING a => +dense
		PFCOUNT a => 4
		PFMERGE new => +OK
		PFDEBUG DECODE new => "Z:16384"
		COMMAND GETKEYS PFMERGE new => ["new"]
		COMMAND GETKEYS PFMERGE new a b => ["new" "a" "b"]
	`)
}

func TestTheSparseLimitIsHonoured(t *testing.T) {
	servertest.StartFrozen(t, "--hll-sparse-max-bytes", "24").Dial().Run(`
		PFADD h a b
		STRLEN h => 24
		PFADD h c
		STRLEN h => 12304
		PFCOUNT h => 3
		CONFIG SET hll-sparse-max-bytes 27
		PFADD other a b c
		STRLEN other => 27
	`)
}

// Element a belongs in register 12,711, which here is a lone zero between two of its rank.
func TestAValueThatShrinksKeepsItsDeadline(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET h "HYLL\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80\x71\xa5\x84\x00\x84\x4e\x56" EX 100
		PFDEBUG DECODE h => "Z:12710 v:2,1 z:1 v:2,1 Z:3671"
		PFADD h a => 1
		PFDEBUG DECODE h => "Z:12710 v:2,3 Z:3671"
		TTL h => 100
		OBJECT ENCODING h => "raw"
	`)
}

func TestDamagedValuesAreRefusedAndKept(t *testing.T) {
	const (
		header    = `HYLL\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80`
		notSketch = "-WRONGTYPE Key is not a valid HyperLogLog string value."
		corrupt   = "-INVALIDOBJ Corrupted HLL object detected"
	)
	c := servertest.StartFrozen(t).Dial()
	for value, refusal := range map[string]string{
		"":                                   notSketch,
		"12":                                 notSketch,
		"HYLL":                               notSketch,
		strings.ToLower(header):              notSketch,
		strings.Replace(header, "1", "0", 1): notSketch,
		strings.Replace(header, "1", "2", 1): notSketch,
		header:                               corrupt,
		header + `\x7f`:                      corrupt,
		header + `p\x00`:                     corrupt, // It has a register for c, and none for a.
	} {
		c.Run(strings.NewReplacer("VALUE", `"`+value+`"`, "REFUSAL", refusal).Replace(`
			SET bad VALUE
			PFADD bad c a => REFUSAL
			PFCOUNT bad => REFUSAL
			PFCOUNT missing bad => REFUSAL
			PFMERGE missing bad => REFUSAL
			PFMERGE bad missing => REFUSAL
			PFDEBUG TODENSE bad => REFUSAL
			PFDEBUG GETREG bad => REFUSAL
			EXISTS missing => 0
			GET bad => VALUE
		`))
	}
}

func TestDebugCommands(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		PFSELFTEST => +OK
		PFDEBUG ENCODING h => -ERR The specified key does not exist
		PFADD h
		PFDEBUG "a\r\nb" h => -ERR Unknown PFDEBUG subcommand 'a  b'
		PFDEBUG GETREG h => [` + strings.Repeat("0 ", 16383) + `0]
		PFDEBUG DECODE h => -ERR HLL encoding is not sparse
	`)
}

func TestRefreshingTheCacheIsAChangeWithoutANotification(t *testing.T) {
	s := servertest.StartFrozen(t, "--notify-keyspace-events", "KA")
	c, subscriber := s.Dial(), s.Dial()
	subscriber.Run(`SUBSCRIBE __keyspace@0__:h`)
	c.Run(`
		PFADD h a
		WATCH h
		PFCOUNT h => 1
		MULTI
		EXEC => nil[]
		WATCH h
		PFCOUNT h => 1
		PFADD h a => 0
		MULTI
		EXEC => []
		PFMERGE h
		DEL h
	`)
	subscriber.Run(`
		=> ["message" "__keyspace@0__:h" "pfadd"]
		=> ["message" "__keyspace@0__:h" "pfadd"]
		=> ["message" "__keyspace@0__:h" "del"]
	`)
}

func TestOtherTypesAreRefused(t *testing.T) {
	c := servertest.StartFrozen(t).Dial()
	c.Run(`SADD s a`)
	for _, request := range []string{
		"PFADD s a", "PFCOUNT s", "PFCOUNT d s", "PFMERGE d s", "PFMERGE s d", "PFDEBUG ENCODING s",
	} {
		c.Run(request + " => -WRONGTYPE Operation against...")
	}
	c.Run(`KEYS * => ["s"]`)
}
