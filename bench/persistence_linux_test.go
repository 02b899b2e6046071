package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/bench/internal/server"
	"gyre/bench/internal/sys"
	"gyre/internal/testkit"
)

func startRedis(t *testing.T, args ...string) (program server.Program, cpu int, s *server.Server) {
	t.Helper()
	cpus, err := sys.AllowedCPUs()
	require.NoError(t, err)
	program = server.Program{Name: "redis", Path: testkit.Program(t, "redis-server"), Args: args, Folder: t.TempDir()}
	s, err = program.Start(t.Context(), cpus[0])
	require.NoError(t, err)
	t.Cleanup(s.Stop)
	return program, cpus[0], s
}

func TestServersStartWithSnapshotsOff(t *testing.T) {
	_, _, s := startRedis(t, "--save", "1 1")
	reply, err := s.Do("CONFIG", "GET", "save")
	require.NoError(t, err)
	require.Len(t, reply.Elems, 2)
	assert.Empty(t, reply.Elems[1].Text)
}

func TestLoadMustHoldWhatWasSaved(t *testing.T) {
	program, cpu, s := startRedis(t)
	data := snapshotData{keys: 100, fields: 40}
	result, err := data.saveTwice(t.Context(), s)
	require.NoError(t, err)
	assert.Len(t, result.writers, 2)
	assert.Positive(t, result.peak)

	load := func(d snapshotData) error {
		_, err := d.timeLoad(t.Context(), program, cpu, s.File(snapshotName))
		return err
	}
	require.NoError(t, load(data))
	require.EqualError(t, load(snapshotData{keys: 101, fields: 40}), "DBSIZE gives 101, not 102")
	require.EqualError(t, load(snapshotData{keys: 100, fields: 41}), "HLEN big gives 40, not 41")
}

func TestFailedSaveIsAnError(t *testing.T) {
	_, _, s := startRedis(t)
	require.NoError(t, os.Mkdir(s.File(snapshotName), 0o700))
	_, err := peakOfSave(t.Context(), s)
	assert.EqualError(t, err, `rdb_last_bgsave_status is "err", not "ok"`)
}

func TestAOFMustBeOn(t *testing.T) {
	_, _, s := startRedis(t)
	_, err := aofRewrites(s)
	assert.EqualError(t, err, `aof_enabled is "0", not "1"`)
}

func TestFolderInMemoryIsRefused(t *testing.T) {
	_, err := diskFileSystem("/dev/shm")
	assert.ErrorContains(t, err, "is tmpfs")
}
