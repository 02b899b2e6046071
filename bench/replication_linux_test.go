package main

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/bench/internal/server"
)

// startRedisPair returns a pair that is not yet linked, with 100 keys in its primary.
func startRedisPair(t *testing.T) pair {
	t.Helper()
	_, _, primary := startRedis(t, "--repl-diskless-sync-delay", "0")
	_, _, replica := startRedis(t)
	_, err := fill(t.Context(), primary, setCommand(), 0, 100)
	require.NoError(t, err)
	return pair{primary, replica}
}

func TestReplicaMustHoldEveryKey(t *testing.T) {
	assert.EqualError(t, startRedisPair(t).attach(t.Context(), 101), "DBSIZE gives 100, not 101")
}

func TestUnlinkedReplicaNeverCatchesUp(t *testing.T) {
	p := startRedisPair(t)
	ctx, cancel := context.WithTimeout(t.Context(), 3*statusInterval)
	defer cancel()
	require.ErrorContains(t, p.catchUp(ctx), `slave_repl_offset is ""`)
	_, err := p.resyncs()
	assert.EqualError(t, err, "the primary has served no full sync")
}

func TestTurnCountsResyncsAndNeedsItsWritesInTheStream(t *testing.T) {
	p := startRedisPair(t)
	require.NoError(t, p.attach(t.Context(), 100))
	send := func(command ...string) (replicatedTurn, error) {
		return p.turn(t.Context(), func(s *server.Server, _ workload) (sample, error) {
			_, err := s.Do(command...)
			return sample{requests: 1}, err
		})
	}
	turn, err := send(setCommand()...)
	require.NoError(t, err)
	assert.Zero(t, turn.resyncs)

	_, err = send("PING")
	require.ErrorContains(t, err, "too short for 1 SETs")

	_, err = p.primary.Do("CLIENT", "KILL", "TYPE", "replica")
	require.NoError(t, err)
	turn, err = send(setCommand()...)
	require.NoError(t, err)
	assert.Equal(t, 1, turn.resyncs)
}

func TestSteadyWritesAddNoKeys(t *testing.T) {
	_, _, s := startRedis(t)
	_, err := fill(t.Context(), s, setCommand("EX", "1000"), 0, 1)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = writeSteadily(ctx, s, 1, syncWriteRate)
	require.NoError(t, err)
	keyspace, err := askInfo(s.Do, "keyspace")
	require.NoError(t, err)
	assert.Contains(t, keyspace.field("db0"), "keys=1,expires=0")
}

func TestSyncSummaryKeepsTheHighestPeak(t *testing.T) {
	syncs := []fullSync{{time.Second, 2 << 20, 3 << 20, 1000, 1}, {3 * time.Second, 4 << 20, 4 << 20, 3000, 2}}
	baseline := fullSync{elapsed: 4 * time.Second}
	assert.Equal(t, []string{"2.00", "0.50x (0.25-0.75)", "2,000", "3.0", "1.50x", "3"},
		summarizeSyncs(syncs, []fullSync{baseline, baseline}))
}
