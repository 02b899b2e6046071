package streamcmd_test

import (
	"fmt"
	"testing"
	"time"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// fill adds the entries 1-0 to n-0 to the stream s.
func fill(c *testkit.Client, n int) *testkit.Client {
	for i := 1; i <= n; i++ {
		c.Run(fmt.Sprintf("XADD s %d f %[1]d", i))
	}
	return c
}

func TestAddChoosesRisingIDs(t *testing.T) {
	s := servertest.StartFrozen(t)
	c := s.Dial()
	c.Run(`
		XADD s NOMKSTREAM * f v => nil
		XADD s 0 f v => -ERR The ID specified in XADD must be greater than 0-0
		XADD s * f v g => -ERR wrong number of arguments for 'xadd' command
		EXISTS s => 0
		XADD s 0-* f v => "0-1"
		XADD s 5-18446744073709551615 f v
		XADD s 5-* f v => -ERR The ID specified in XADD is equal or smaller...
		XADD s 6-1-* f v => -ERR Invalid stream ID...
		XADD s 18446744073709551616 f v => -ERR Invalid stream ID...
		XADD s " +006-01" f v => "6-1"
		XADD s * f v => "2000000000000-0"
		XADD s * f v => "2000000000000-1"
	`)
	s.Advance(time.Millisecond)
	c.Run(`
		XADD s * f v => "2000000000001-0"
		XADD s 18446744073709551614-18446744073709551615 f v
		XADD s * f v => "18446744073709551615-0"
		XSETID s 18446744073709551615-18446744073709551615
		XADD s * f v => -ERR The stream has exhausted the last possible ID...
		XLEN s => 8
	`)
}

func TestRanges(t *testing.T) {
	fill(servertest.Start(t, "--stream-node-max-entries", "2").Dial(), 5).Run(`
		XDEL s 3 3 9 => 1
		XDEL s 4 x => -ERR Invalid stream ID...
		XRANGE s (1 4 => [["2-0" ["f" "2"]] ["4-0" ["f" "4"]]]
		XREVRANGE s (5-0 - COUNT 2 => [["4-0" ["f" "4"]] ["2-0" ["f" "2"]]]
		XRANGE s 4 2 => []
		XRANGE s - + COUNT 0 => nil[]
		XRANGE none - + COUNT 0 => []
		XRANGE s - (0-0 => -ERR invalid end ID for the interval
		XRANGE s (- + => -ERR Invalid stream ID...
	`)
}

func TestApproximateTrimsTakeWholeNodes(t *testing.T) {
	fill(servertest.Start(t, "--stream-node-max-entries", "4").Dial(), 18).Run(`
		XTRIM s MAXLEN ~ 15 => 0
		XTRIM s MAXLEN ~ 0 LIMIT 7 => 4
		XTRIM s MINID ~ 12 => 4
		XTRIM s MINID 12 => 3
		XTRIM s MAXLEN 2 LIMIT 1 => -ERR syntax error, LIMIT cannot be used without the special ~ option
		XADD s MAXLEN ~ 4 19 f v
		XLEN s => 7
		XTRIM s MAXLEN 0 => 7
		TYPE s => +stream
	`)
}

func TestSetIDStaysAboveWhatTheStreamHasHeld(t *testing.T) {
	fill(servertest.Start(t).Dial(), 5).Run(`
		XDEL s 3
		XSETID none 1 => -ERR no such key
		XSETID s 2 => -ERR The ID specified in XSETID is smaller than current max_deleted_entry_id
		XSETID s 4 => -ERR The ID specified in XSETID is smaller than the target stream top item
		XSETID s 5 MAXDELETEDID 6 => -ERR The ID specified in XSETID is smaller than the provided...
		XSETID s 5 ENTRIESADDED 3 => -ERR The entries_added specified in XSETID is smaller...
		XSETID s 9 ENTRIESADDED 20 MAXDELETEDID 8 => +OK
		XINFO STREAM s => ["length" 4 "radix-tree-keys" 1 "radix-tree-nodes" 1 "last-generated-id" "9-0" "max-deleted-entry-id" "8-0" "entries-added" 20 "recorded-first-entry-id" "1-0" "groups" 0 "first-entry" ["1-0" ["f" "1"]] "last-entry" ["5-0" ["f" "5"]]]
	`)
}
