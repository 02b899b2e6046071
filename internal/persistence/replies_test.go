package persistence_test

import (
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/internal/testkit/faultfs"
)

func alwaysOnEachDriver(t *testing.T, test func(*testing.T, *rig)) {
	for _, driver := range servertest.Drivers() {
		t.Run(driver, func(t *testing.T) {
			dir := t.TempDir()
			files := faultfs.New(t, dir)
			overTCP := servertest.StartWith(t, servertest.Options{Files: files}, appendOnly("always", "--dir", dir, "--event-driver", driver)...)
			test(t, attach(t, overTCP, files))
		})
	}
}

func TestNoReplyShowsAWriteBeforeItIsDurable(t *testing.T) {
	alwaysOnEachDriver(t, func(t *testing.T, r *rig) {
		subscriber, tracker, watcher := r.Dial(), r.Dial(), r.Dial()
		subscriber.Run("CONFIG SET notify-keyspace-events El\nSUBSCRIBE __keyevent@0__:rpush")
		tracker.Run("HELLO 3\nCLIENT TRACKING ON\nLLEN list")
		watcher.Run("WATCH list\nMULTI")
		blocked := r.send("BLPOP", "list", "0")

		await, release := r.hold("incr")
		writer := r.send("RPUSH", "list", "a", "b")
		await()
		writer.Send("PING")
		watcher.Send("EXEC")
		reader := r.send("LRANGE", "list", "0", "-1")
		r.Run("PING => +PONG")
		expectSilence(t, writer, reader, subscriber, tracker, blocked, watcher)

		release()
		writer.Run("=> 2\n=> +PONG")
		reader.Run(`=> ["b"]`)
		subscriber.Run(`=> ["message" "__keyevent@0__:rpush" "list"]`)
		tracker.Run(`=> >["invalidate" ["list"]]`)
		blocked.Run(`=> ["list" "a"]`)
		watcher.Run("=> nil[]")
		r.afterPowerLoss(appendOnly("no")...).Run(`LRANGE list 0 -1 => ["b"]`)
	})
}

func TestOneSyncCoversAllWhoWait(t *testing.T) {
	alwaysOnEachDriver(t, func(t *testing.T, r *rig) {
		var syncs atomic.Int64
		r.files.FailWhen(func(op faultfs.Op) bool {
			if op.Kind == faultfs.Sync {
				syncs.Add(1)
			}
			return false
		})
		await, releaseFirst := r.hold("incr")
		first := r.send("INCR", "a")
		await()
		var others []*testkit.Client
		for range 10 {
			others = append(others, r.send("INCR", "a"))
		}
		_, releaseSecond := r.hold("incr")
		releaseFirst()
		first.Run("=> 1")
		expectSilence(t, others...)
		releaseSecond()
		for i, c := range others {
			c.Run("=> " + strconv.Itoa(i+2))
		}
		assert.EqualValues(t, 2, syncs.Load())
	})
}

func TestLeavingClientsGetTheirHeldReplies(t *testing.T) {
	alwaysOnEachDriver(t, func(t *testing.T, r *rig) {
		_, release := r.hold("incr")
		halfClosed, quitter, gone := r.send("INCR", "a"), r.send("INCR", "a"), r.send("INCR", "a")
		halfClosed.CloseWrite()
		quitter.Send("QUIT")
		gone.Close()
		turns := r.number("eventloop_cycles")
		assert.False(t, halfClosed.HasReply(100*time.Millisecond))
		assert.Less(t, r.number("eventloop_cycles")-turns, 50, "the loop spins")
		release()
		halfClosed.Run("=> 1")
		halfClosed.ExpectClosed()
		quitter.Run("=> 2\n=> +OK")
		quitter.ExpectClosed()
		r.AwaitInfo("connected_clients", "1")
	})
}

func TestFailedSyncIsAcknowledgedOnlyAfterARewrite(t *testing.T) {
	for _, setting := range []string{"appendfsync always", "no-appendfsync-on-rewrite yes", "appendfsync no"} {
		t.Run(setting, func(t *testing.T) {
			r := start(t, appendOnly("always")...)
			r.Run("INCR a")
			await, release := r.hold("base")
			r.fail(faultfs.Sync, "1.incr")
			writer := r.send("INCR", "a")
			await()
			r.files.Heal()
			r.Run("GET a => -MISCONF Errors writing to the AOF file: Input/output error\nCONFIG SET " + setting + "\nINCR a => -MISCONF...")
			expectSilence(t, writer)
			release()
			writer.Run("=> 2")
			r.afterPowerLoss(appendOnly("no")...).Run(`GET a => "2"`)
			r.Run("INCR a => 3")
		})
	}
}

func TestFailedWriteHoldsItsReplyAndRefusesOthers(t *testing.T) {
	inEachMode(t, func(t *testing.T, mode string) {
		r := start(t, appendOnly(mode)...)
		r.Run("INCR a")
		good := r.file(firstIncrement)
		r.fail(faultfs.Write, "incr")
		writer := r.send("INCR", "a")
		r.AwaitInfo("aof_last_write_status", "err")
		r.Run(`
			INCR a  => -MISCONF Errors writing to the AOF file: No space left on device
			PING    => -MISCONF...
			MULTI   => +OK
			INCR a  => -MISCONF...
			EXEC    => -EXECABORT...`)
		assert.Equal(t, mode == "always", strings.HasPrefix(r.Line("GET a"), "-MISCONF"))
		expectSilence(t, writer)

		r.files.Heal()
		writer.Run("=> 2")
		r.Run("INCR a => 3")
		assert.Equal(t, good+strings.Repeat("*2\r\n$4\r\nINCR\r\n$1\r\na\r\n", 2), r.file(firstIncrement))
	})
}

func TestRewriteGetsPastAFileThatCannotGrow(t *testing.T) {
	inEachMode(t, func(t *testing.T, mode string) {
		r := start(t, appendOnly(mode)...)
		r.fail(faultfs.Write, "1.incr")
		writer := r.send("INCR", "a")
		r.Run("BGREWRITEAOF")
		writer.Run("=> 1\nINCR a => 2")
		r.restart().Run(`GET a => "2"`)
	})
}
