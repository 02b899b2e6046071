package replication_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

func TestAFailedCommandEndsAReadOnlyReplicaThatIsToPanic(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--propagation-error-behavior", "panic-on-replicas", "--replica-read-only", "no")
	c := s.Dial()
	l := scriptedPrimaryOf(t, c).sync(c)
	l.apply("SET k v", "LPUSH k x")
	c.Run("CONFIG SET replica-read-only yes => +OK")
	l.send("LPUSH k x")
	assert.ErrorContains(t, s.Wait(), "propagation-error-behavior is panic-on-replicas: WRONGTYPE")
}

func TestAWriteEndsAReplicaThatCannotPersistIt(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--replica-ignore-disk-write-errors", "yes", "--save", "3600 1")
	c := s.Dial()
	l := scriptedPrimaryOf(t, c).sync(c)
	dump := filepath.Join(s.Dir, "dump.rdb")
	require.NoError(t, os.RemoveAll(dump))
	require.NoError(t, os.MkdirAll(filepath.Join(dump, "in the way"), 0o700))
	c.Run("BGSAVE")
	c.AwaitInfo("rdb_last_bgsave_status", "err")

	l.apply("SET k v")
	c.Run(`
		GET k => "v"
		CONFIG SET replica-ignore-disk-write-errors no => +OK`)
	l.apply("PING")
	l.send("SET k w")
	assert.ErrorContains(t, s.Wait(), "replica-ignore-disk-write-errors is no: MISCONF")
}
