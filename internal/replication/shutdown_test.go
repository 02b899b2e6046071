package replication_test

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const primaryStayed = "=> -ERR Errors trying to SHUTDOWN. Check logs."

// primaryAhead returns a primary with a write that its replica has read and not acknowledged.
func primaryAhead(t *testing.T, args ...string) (*primaryRig, *fakeReplica) {
	t.Helper()
	t.Parallel()
	p := primaryStart(t, append([]string{"--shutdown-timeout", "100"}, args...)...)
	f := p.replica()
	p.Run("SET k v")
	f.expect("SELECT 0", "SET k v")
	return p, f
}

func TestShutdownWaitsForALaggingReplica(t *testing.T) {
	p, f := primaryAhead(t)
	asker, writer := p.pending("SHUTDOWN SAVE"), p.pending("SET k lost")
	f.expect(fakeGetAck)
	p.Run(`GET k => "v"`)
	assert.Positive(t, p.number("shutdown_in_milliseconds"))
	f.ack()
	asker.ExpectClosed()
	writer.ExpectClosed()
	require.NoError(t, p.Wait())
	primaryOn(t, p.Restart()).Run(`GET k => "v"`)
}

func TestShutdownKeepsTheOptionsThatItBeganWith(t *testing.T) {
	p, f := primaryAhead(t)
	p.pending("SHUTDOWN SAVE")
	p.pending("SHUTDOWN NOSAVE")
	f.ack()
	require.NoError(t, p.Wait())
	assert.FileExists(t, filepath.Join(p.Dir, "dump.rdb"))
}

func TestShutdownOnASignalWaitsToo(t *testing.T) {
	p, f := primaryAhead(t)
	p.Signal(syscall.SIGTERM)
	f.expect(fakeGetAck)
	p.Run("PING => +PONG \n CLIENT KILL TYPE replica => 1")
	require.NoError(t, p.Wait())
}

func TestShutdownNowStillSendsTheLastWrites(t *testing.T) {
	p, f := primaryAhead(t)
	p.Write("SET last 1\r\nSHUTDOWN NOW\r\n")
	require.NoError(t, p.Wait())
	f.expect("SET last 1")
}

func TestShutdownStopsWaitingAtItsTimeout(t *testing.T) {
	p, _ := primaryAhead(t, "--shutdown-timeout", "1")
	p.pending("SHUTDOWN").ExpectClosed()
	require.NoError(t, p.Wait())
}

func TestShutdownCanBeAborted(t *testing.T) {
	p, _ := primaryAhead(t)
	first, second, writer := p.pending("SHUTDOWN"), p.pending("SHUTDOWN"), p.pending("SET k w")
	p.Run("SHUTDOWN ABORT => +OK \n SHUTDOWN ABORT => -ERR No shutdown in progress.")
	first.Run(primaryStayed)
	second.Run(primaryStayed)
	writer.Run("=> +OK")
	assert.Empty(t, p.Info("shutdown_in_milliseconds"))
}

func TestShutdownThatCannotSaveAfterWaitingGoesOnServing(t *testing.T) {
	p, f := primaryAhead(t)
	require.NoError(t, os.Mkdir(filepath.Join(p.Dir, "dump.rdb"), 0o700))
	asker, writer := p.pending("SHUTDOWN SAVE"), p.pending("SET k w")
	f.ack()
	asker.Run(primaryStayed)
	writer.Run("=> +OK")
}
