package setcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

// onEachEncoding plays a transcript with sets of integers kept in each form.
func onEachEncoding(t *testing.T, transcript string) {
	for name, most := range map[string][2]string{"intset": {"512", "128"}, "listpack": {"0", "128"}, "hashtable": {"0", "0"}} {
		t.Run(name, func(t *testing.T) {
			servertest.StartFrozen(t, "--set-max-intset-entries", most[0], "--set-max-listpack-entries", most[1]).Dial().Run(transcript)
		})
	}
}

func TestMembersAreAddedReadAndRemoved(t *testing.T) {
	onEachEncoding(t, `
		SADD s 3 -70000 3 5000000000 => 3
		SCARD s => 3
		SISMEMBER s -70000 => 1
		SMISMEMBER s 3 03 x => [1 0 0]
		SSCAN s 0 MATCH 5* COUNT 100 => ["0" ["5000000000"]]
		SREM s 3 3 x => 1
		HELLO 3
		SMEMBERS s =>~ ~["-70000" "5000000000"]
		SREM s -70000 5000000000 1 => 2
		EXISTS s => 0
		SMEMBERS s => ~[]
	`)
}

func TestMove(t *testing.T) {
	onEachEncoding(t, `
		SET text v
		SMOVE a text 1 => 0
		SADD a 1 2
		SMOVE a text 1 => -WRONGTYPE...
		SMOVE a a 1 => 1
		SMOVE a b 3 => 0
		EXISTS b => 0
		SMOVE a b 1 => 1
		SADD b 2
		SMOVE a b 2 => 1
		EXISTS a => 0
		SMEMBERS b =>~ ["1" "2"]
	`)
}

func TestRandomMembers(t *testing.T) {
	onEachEncoding(t, `
		SRANDMEMBER s => nil
		SRANDMEMBER s -2 => []
		SPOP s => nil
		SPOP s 2 => []
		SADD s 1
		SRANDMEMBER s => "1"
		SRANDMEMBER s -3 => ["1" "1" "1"]
		SRANDMEMBER s 9223372036854775807 => ["1"]
		SRANDMEMBER s -9223372036854775807 => -ERR value is out of range
		SRANDMEMBER s x y => -ERR syntax error
		SPOP s -1 => -ERR value is out of range, must be positive
		SPOP s 0 => []
		SPOP s => "1"
		SADD s 1 2 3
		SPOP s 9223372036854775807 =>~ ["1" "2" "3"]
		EXISTS s => 0
	`)
}

func TestAlgebra(t *testing.T) {
	onEachEncoding(t, `
		SADD a 1 2 3 4
		SADD b 3 4 x
		SET text v EX 100
		SINTER a b a =>~ ["3" "4"]
		SINTER a none => []
		SINTER none text => -WRONGTYPE...
		SUNION a none b =>~ ["1" "2" "3" "4" "x"]
		SDIFF a none b =>~ ["1" "2"]
		SDIFF a b a => []
		SINTERCARD 2 a b => 2
		SINTERCARD 2 a b LIMIT 0 LIMIT 1 => 1
		SINTERCARD 0 a => -ERR numkeys should be greater than 0
		SINTERCARD 3 a b => -ERR Number of keys can't be greater than number of args
		SINTERCARD 1 a LIMIT -1 => -ERR LIMIT can't be negative
		SINTERCARD 1 a LIMIT => -ERR syntax error
		SINTERSTORE text a b => 2
		TTL text => -1
		SDIFFSTORE b b a => 1
		SUNIONSTORE b b text => 3
		SMEMBERS b =>~ ["3" "4" "x"]
		SINTERSTORE b b none => 0
		EXISTS b => 0
	`)
}

func TestEncodingFollowsTheSettings(t *testing.T) {
	servertest.StartFrozen(t, "--set-max-intset-entries", "4", "--set-max-listpack-entries", "3", "--set-max-listpack-value", "3").Dial().Run(`
		SADD s 1 2
		EXPIRE s 100
		OBJECT ENCODING s => "intset"
		SADD s abc
		OBJECT ENCODING s => "listpack"
		SADD s 3
		OBJECT ENCODING s => "hashtable"

		SADD ints 1 2 3 4
		OBJECT ENCODING ints => "intset"
		SADD ints 5
		OBJECT ENCODING ints => "hashtable"
		SINTERSTORE both s ints => 3
		OBJECT ENCODING both => "intset"

		SADD wide 1000
		SADD wide a
		OBJECT ENCODING wide => "hashtable"
		SADD repeated a a a a => 1
		OBJECT ENCODING repeated => "hashtable"

		# Popping five sixths of a set packs what is left.
		SPOP ints 4
		OBJECT ENCODING ints => "hashtable"
		SADD s 4 5
		SPOP s 5
		OBJECT ENCODING s => "listpack"
		TTL s => 100
	`)
}
