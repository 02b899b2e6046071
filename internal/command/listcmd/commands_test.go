package listcmd_test

import (
	"strings"
	"testing"

	"gyre/internal/server/servertest"
)

// inEveryForm plays a transcript on packed lists, and on lists of short chunks.
func inEveryForm(t *testing.T, transcript string) {
	for _, size := range []string{"-2", "1", "3"} {
		t.Run("limit "+size, func(t *testing.T) {
			servertest.StartFrozen(t, "--list-max-listpack-size", size).Dial().Run(transcript + "DEBUG CHECK")
		})
	}
}

func TestPushAndPop(t *testing.T) {
	inEveryForm(t, `
		LPUSHX k a => 0
		LPOP k => nil
		LPUSH k b a => 2
		RPUSHX k 7 "" 007 => 5
		LRANGE k 0 -1 => ["a" "b" "7" "" "007"]
		LPOP k => "a"
		RPOP k 0 => []
		RPOP k 3 => ["007" "" "7"]
		LPOP k -1 => -ERR value is out of range, must be positive
		LPOP k 1 2 => -ERR wrong number of arguments for 'lpop' command
		LPOP k 9223372036854775807 => ["b"]
		EXISTS k => 0
	`)
}

func TestMultiPop(t *testing.T) {
	inEveryForm(t, `
		RPUSH b 1 2 3
		SET s v
		LMPOP 3 a b s RIGHT COUNT 2 => ["b" ["3" "2"]]
		LMPOP 2 s b LEFT => -WRONGTYPE...
		LMPOP 1 b UP => -ERR syntax error
		BLMPOP x 0 b LEFT => -ERR numkeys should be greater than 0
		BLMPOP 0 1 b LEFT COUNT 5 => ["b" ["1"]]
	`)
}

func TestReading(t *testing.T) {
	inEveryForm(t, `
		LINDEX k x => nil
		LPOS k a COUNT 0 => []
		RPUSH k a 1 a b 1 a
		LLEN k => 6
		LINDEX k -3 => "b"
		LINDEX k 6 => nil
		LINDEX k -9223372036854775808 => nil
		LINDEX k x => -ERR value is not an integer or out of range
		LRANGE k -100 1 => ["a" "1"]
		LRANGE k 4 3 => []
		LPOS k 1 => 1
		LPOS k 01 => nil
		LPOS k a RANK 4 => nil
		LPOS k a RANK 2 COUNT 0 => [2 5]
		LPOS k a RANK -1 COUNT 2 => [5 2]
		LPOS k a RANK -1 COUNT 0 MAXLEN 3 => [5]
		LPOS k a RANK 0 => -ERR RANK can't be zero...
		LPOS k a RANK -9223372036854775808 => -ERR value is out of range...
		LPOS k a MAXLEN -1 => -ERR MAXLEN can't be negative
		LPOS k a COUNT => -ERR syntax error
	`)
}

func TestEditing(t *testing.T) {
	inEveryForm(t, `
		LSET k 0 a => -ERR no such key
		LINSERT k BEFORE a b => 0
		RPUSH k a x b x c x
		LSET k -2 C => +OK
		LSET k 6 a => -ERR index out of range
		LSET k 4294967296 z => -ERR index out of range
		LINSERT k AFTER x y => 7
		LINSERT k BEFORE a x => 8
		LINSERT k BEFORE none x => -1
		LREM k -2 x => 2
		LREM k 1 x => 1
		LRANGE k 0 -1 => ["a" "x" "y" "b" "C"]
		LREM k -9223372036854775808 x => 1
		LTRIM k 1 -2 => +OK
		LRANGE k 0 -1 => ["y" "b"]
		LTRIM k 1 0 => +OK
		EXISTS k => 0
	`)
}

func TestMoving(t *testing.T) {
	inEveryForm(t, `
		SET s v
		RPOPLPUSH a s => nil
		RPUSH a 1 2 3 4
		LMOVE a s LEFT LEFT => -WRONGTYPE...
		LMOVE a a LEFT RIGHT => "1"
		LMOVE a a RIGHT RIGHT => "1"
		RPOPLPUSH a b => "1"
		LRANGE a 0 -1 => ["2" "3" "4"]
		EXPIRE b 100
		RPOPLPUSH b b => "1"
		TTL b => 100
		BLMOVE b a LEFT RIGHT 0 => "1"
		EXISTS b => 0
	`)
}

func TestAListIsPackedAgainAtHalfTheLimit(t *testing.T) {
	servertest.StartFrozen(t, "--list-max-listpack-size", "4").Dial().Run(strings.NewReplacer("KB", strings.Repeat("x", 1000)).Replace(`
		RPUSH k a b c d
		OBJECT ENCODING k => "listpack"
		RPUSH k e
		OBJECT ENCODING k => "quicklist"
		RPOP k 2
		OBJECT ENCODING k => "quicklist"
		RPOP k
		OBJECT ENCODING k => "listpack"

		CONFIG SET list-max-listpack-size -1
		RPUSH k KB KB KB KB
		OBJECT ENCODING k => "listpack"
		LSET k 0 KB
		OBJECT ENCODING k => "quicklist"
		LTRIM k 0 2
		OBJECT ENCODING k => "listpack"
	`))
}
