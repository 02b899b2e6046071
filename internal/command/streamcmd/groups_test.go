package streamcmd_test

import (
	"testing"
	"time"

	"gyre/internal/server/servertest"
)

func TestGroupsDeliverEachEntryOnce(t *testing.T) {
	fill(servertest.StartFrozen(t).Dial(), 3).Run(`
		XGROUP CREATE s g 0
		XGROUP CREATE s g 0 => -BUSYGROUP...
		XREADGROUP GROUP "a\r\nb" ann STREAMS s > => -NOGROUP No such key 's' or consumer group 'a  b' in XREADGROUP with GROUP option
		XREADGROUP GROUP g bob COUNT 2 STREAMS s > => [["s" [["1-0" ["f" "1"]] ["2-0" ["f" "2"]]]]]
		XREADGROUP GROUP g ann STREAMS s > => [["s" [["3-0" ["f" "3"]]]]]
		XREADGROUP GROUP g cy STREAMS s > => nil[]
		XPENDING s g => [3 "1-0" "3-0" [["ann" "1"] ["bob" "2"]]]
		XDEL s 1
		XREADGROUP GROUP g bob STREAMS s 0 => [["s" [["1-0" nil[]] ["2-0" ["f" "2"]]]]]
		XPENDING s g - + 9 bob => [["1-0" "bob" 0 1] ["2-0" "bob" 0 2]]
		XACK s g 3 x => -ERR Invalid stream ID...
		XACK s g 3 3 => 1
		XGROUP DELCONSUMER s g bob => 2
		XINFO GROUPS s => [["name" "g" "consumers" 2 "pending" 0 "last-delivered-id" "3-0" "entries-read" 3 "lag" 0]]
		XGROUP DESTROY s g => 1
	`)
}

func TestClaimsWaitForIdleness(t *testing.T) {
	s := servertest.StartFrozen(t)
	c := fill(s.Dial(), 5)
	c.Run(`
		XGROUP CREATE s g 0
		XREADGROUP GROUP g ann COUNT 4 STREAMS s >
	`)
	s.Advance(time.Second)
	c.Run(`
		XCLAIM s g bob 1001 1 => []
		XINFO CONSUMERS s g => [["name" "ann" "pending" 4 "idle" 1000 "inactive" 1000] ["name" "bob" "pending" 0 "idle" 0 "inactive" -1]]
		XCLAIM s g bob 1000 1 5 IDLE 30 => [["1-0" ["f" "1"]]]
		XCLAIM s g bob 1000 5 6 FORCE JUSTID RETRYCOUNT 7 => ["5-0"]
		XDEL s 2
		XAUTOCLAIM s g cy 500 - COUNT 2 JUSTID => ["4-0" ["3-0"] ["2-0"]]
		XAUTOCLAIM s g cy 500 4-0 => ["0-0" [["4-0" ["f" "4"]]] []]
		XPENDING s g - + 9 => [["1-0" "bob" 30 2] ["3-0" "cy" 0 1] ["4-0" "cy" 0 2] ["5-0" "bob" 0 7]]
		XPENDING s g IDLE 30 - + 9 => [["1-0" "bob" 30 2]]
	`)
}

func TestFullInfo(t *testing.T) {
	fill(servertest.StartFrozen(t).Dial(), 3).Run(`
		HELLO 3
		XGROUP CREATE s g 0
		XREADGROUP GROUP g ann COUNT 2 STREAMS s > => {"s" [["1-0" ["f" "1"]] ["2-0" ["f" "2"]]]}
		XINFO STREAM s FULL COUNT 1 => {"length" 3 "radix-tree-keys" 1 "radix-tree-nodes" 1 "last-generated-id" "3-0" "max-deleted-entry-id" "0-0" "entries-added" 3 "recorded-first-entry-id" "1-0" "entries" [["1-0" ["f" "1"]]] "groups" [{"name" "g" "last-delivered-id" "2-0" "entries-read" 2 "lag" 1 "pel-count" 2 "pending" [["1-0" "ann" 2000000000000 1]] "consumers" [{"name" "ann" "seen-time" 2000000000000 "active-time" 2000000000000 "pel-count" 2 "pending" [["1-0" 2000000000000 1]]}]}]}
	`)
}

func TestKeysFollowAGroupCalledStreams(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		COMMAND GETKEYS XREADGROUP COUNT 1 GROUP streams streams STREAMS a b > > => ["a" "b"]
	`)
}
