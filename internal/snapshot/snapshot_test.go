package snapshot_test

import (
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/internal/testkit/faultfs"
)

// fill runs a command for each of n numbers, which take the place of #, with a
// text of some size in the place of $.
func fill(c *testkit.Client, command string, n, size int) {
	for i := range n {
		c.Send(expand(command, i, strings.Repeat("a", size))...)
	}
	for range n {
		c.Read()
	}
}

func expand(command string, i int, text string) []string {
	return strings.Fields(strings.NewReplacer("#", strconv.Itoa(i), "$", text).Replace(command))
}

// startHeldSave starts a save that stops in its first key, and returns the data's digest.
func startHeldSave(c *testkit.Client) (digest string) {
	digest = c.Line("DEBUG DIGEST")
	c.Run(`
		CONFIG SET rdb-key-save-delay 1000000000
		BGSAVE`)
	c.AwaitInfo("current_save_keys_processed", "1")
	return digest
}

func requireSaved(c *testkit.Client, digest string) {
	c.AwaitInfo("rdb_bgsave_in_progress", "0")
	c.Run(`
		DEBUG CHECK => +OK
		DEBUG RELOAD NOSAVE
		DEBUG DIGEST => ` + digest)
}

func TestOnlyTheClientThatChangesAFrozenValueWaits(t *testing.T) {
	for _, tc := range []struct{ fill, length, change, reply string }{
		{"RPUSH big $", "LLEN big => 500", "RPUSH big x", "501"},
		{"APPEND big $", "STRLEN big => 500000", "APPEND big x", "500001"},
		{"XADD big * f $", "XLEN big => 500", "XTRIM big MAXLEN 1", "499"},
	} {
		t.Run(tc.change, func(t *testing.T) {
			s := servertest.Start(t)
			other, changer, transaction := s.Dial(), s.Dial(), s.Dial()
			fill(other, tc.fill, 500, 1000)
			digest := startHeldSave(other)

			changer.Send(strings.Fields(tc.change)...)
			other.AwaitInfo("blocked_clients", "1")
			transaction.Run("MULTI\nPERSIST big")
			transaction.Send("EXEC")
			other.AwaitInfo("blocked_clients", "2")
			other.Run(tc.length + `
				SET small 1 => +OK
				COPY big twin => 1
				CONFIG SET rdb-key-save-delay 0`)
			changer.Run("=> " + tc.reply)
			transaction.Run("=> [0]")
			requireSaved(other, digest)
		})
	}
}

func TestAWaitingWriteOutlivesItsClient(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		other, gone, halfClosed := s.Dial(), s.Dial(), s.Dial()
		fill(other, "RPUSH big $", 500, 1000)
		startHeldSave(other)

		gone.Send("RPUSH", "big", "x")
		gone.Close()
		other.AwaitInfo("blocked_clients", "1")
		halfClosed.Send("RPUSH", "big", "y")
		halfClosed.CloseWrite()
		other.AwaitInfo("blocked_clients", "2")
		other.Run("CONFIG SET rdb-key-save-delay 0")
		halfClosed.Run("=> 502")
		halfClosed.ExpectClosed()
		other.AwaitInfo("connected_clients", "1")

		// A pause is different: as in Redis, a client that gives up takes its write back.
		paused := s.Dial()
		other.Run("CLIENT PAUSE 100000 WRITE")
		paused.Send("DEL", "big")
		paused.CloseWrite()
		paused.ExpectClosed()
		other.Run("CLIENT UNPAUSE\nLLEN big => 502")
	})
}

func TestChangesThatNeedNotWait(t *testing.T) {
	for _, tc := range []struct{ fill, changes string }{
		{"HSET big # $", "HSET big 1 x new x => 1\nHDEL big 2 3 => 2\nHSET big 2 back => 1\nRENAME big other"},
		{"ZADD big # $#", "ZADD big 1 new => 1\nZREMRANGEBYRANK big 0 99 => 100\nEXPIRE big 100 => 1"},
		{"SADD big $#", "SADD big new => 1\nSPOP big 499\nSCARD big => 2"},
		{"RPUSH big $", "DEL big => 1\nRPUSH big x => 1"},
		{"XADD big * f $", "FLUSHALL\nXADD big * f v"},
	} {
		t.Run(tc.fill, func(t *testing.T) {
			c := servertest.Start(t).Dial()
			fill(c, tc.fill, 500, 1000)
			digest := startHeldSave(c)
			c.Run(tc.changes)
			require.Equal(t, "1", c.Info("rdb_bgsave_in_progress"))
			c.Run("CONFIG SET rdb-key-save-delay 0")
			requireSaved(c, digest)
		})
	}
}

// What a write replaces stays in memory until the disk takes it, so the bytes of
// the writes that get through are the bound on the snapshot's memory.
func TestWritersWaitForAStuckDisk(t *testing.T) {
	const count, size, bound = 2400, 10_000, 12 << 20
	for _, write := range []string{"SET key:# $", "HSET hash # $"} {
		t.Run(write, func(t *testing.T) {
			dir := t.TempDir()
			files, stuck := faultfs.New(t, dir), make(chan struct{})
			s := servertest.StartWith(t, servertest.Options{Files: files}, "--dir", dir)
			unstick := sync.OnceFunc(func() { close(stuck) })
			defer unstick()
			other, writer := s.Dial(), s.Dial()
			fill(other, write, count, size)
			digest := other.Line("DEBUG DIGEST")
			files.FailWhen(func(faultfs.Op) bool {
				<-stuck
				return false
			})
			other.Run("BGSAVE")

			// The writer counts each write, since a reply that does not come cannot be seen.
			accepted := 0
			for waits := false; !waits; {
				require.Less(t, accepted*size, bound)
				writer.Send(expand(write, accepted, "new")...)
				writer.Send("INCR", "accepted")
				testkit.Await(t, "the write to run or to wait", func() bool {
					waits = other.Info("blocked_clients") == "1"
					return waits || string(other.Do("GET", "accepted").Text) == strconv.Itoa(accepted+1)
				})
				accepted++
			}
			assert.Greater(t, accepted*size, bound/4, "writers waited early")
			other.Run("EXISTS accepted => 1")

			unstick()
			for range 2*accepted - 1 {
				writer.Read()
			}
			writer.Run("=> " + strconv.Itoa(accepted))
			requireSaved(other, digest)
		})
	}
}
