package server

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/bench/internal/sys"
	"gyre/internal/testkit"
)

func TestServerIsPinnedMeasuredAndEnded(t *testing.T) {
	cpus, err := sys.AllowedCPUs()
	require.NoError(t, err)
	redis := Program{Name: "redis", Path: testkit.Program(t, "redis-server")}
	_, err = redis.Start(t.Context(), cpus[0], "--no-such-setting", "1")
	require.ErrorContains(t, err, "Bad directive")

	s, err := redis.Start(t.Context(), cpus[0])
	require.NoError(t, err)
	proc := fmt.Sprint("/proc/", s.cmd.Process.Pid)
	defer func() {
		s.Stop()
		assert.NoDirExists(t, proc)
		assert.NoDirExists(t, s.dir)
	}()

	threads, err := filepath.Glob(proc + "/task/*/status")
	require.NoError(t, err)
	require.Greater(t, len(threads), 1)
	for _, thread := range threads {
		status, err := os.ReadFile(thread)
		require.NoError(t, err)
		assert.Contains(t, string(status), fmt.Sprintf("Cpus_allowed_list:\t%d\n", cpus[0]))
	}

	busy, err := s.Busy(func() error {
		_, err := s.Do("SETRANGE", "k", "0", strings.Repeat("x", 32<<20))
		return err
	})
	require.NoError(t, err)
	assert.Positive(t, busy)
	memory, err := s.Memory()
	require.NoError(t, err)
	assert.Greater(t, memory.Resident, 32<<20)
}

func TestProportionalCountsSharedPagesOnce(t *testing.T) {
	const size = 32 << 20
	cpus, err := sys.AllowedCPUs()
	require.NoError(t, err)
	// The delay, in microseconds a key, keeps the child alive.
	s, err := Program{Path: testkit.Program(t, "redis-server")}.Start(t.Context(), cpus[0], "--rdb-key-save-delay", "60000000")
	require.NoError(t, err)
	defer s.Stop()
	after := func(args ...string) int {
		_, err := s.Do(args...)
		require.NoError(t, err)
		total, err := s.Proportional()
		require.NoError(t, err)
		return total
	}
	before := after("EVAL", "for i = 1, 32768 do redis.call('SET', i, string.rep('x', 1000)) end", "0")
	require.Greater(t, before, size)
	// Leaving the child out would halve the sum, and resident sizes would double it.
	assert.InDelta(t, before, after("BGSAVE"), size/4)
}
