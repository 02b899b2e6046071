package faultfs_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit/faultfs"
	"gyre/persist/disk"
)

type tree = map[string]string

type rig struct {
	*faultfs.FS
	t   *testing.T
	dir string
}

func newRig(t *testing.T, durable tree) rig {
	dir := t.TempDir()
	for name, text := range durable {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return rig{faultfs.New(t, dir), t, dir}
}

func (r rig) path(name string) string { return filepath.Join(r.dir, name) }

func (r rig) appendTo(name, text string) disk.File {
	f, err := r.OpenFile(r.path(name), os.O_WRONLY|os.O_CREATE|os.O_APPEND)
	require.NoError(r.t, err)
	r.t.Cleanup(func() { f.Close() })
	_, err = f.Write([]byte(text))
	require.NoError(r.t, err)
	return f
}

func (r rig) read(dir string) tree {
	found, root := tree{}, os.DirFS(dir)
	require.NoError(r.t, fs.WalkDir(root, ".", func(path string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		data, err := fs.ReadFile(root, path)
		found[path] = string(data)
		return err
	}))
	return found
}

func (r rig) durable() tree {
	dir := r.t.TempDir()
	require.NoError(r.t, r.PowerLoss(dir))
	return r.read(dir)
}

func (r rig) lucky(seed uint64) tree {
	dir := r.t.TempDir()
	require.NoError(r.t, r.PartialPowerLoss(dir, seed))
	return r.read(dir)
}

func TestContentsAndNamesAreSyncedApart(t *testing.T) {
	r := newRig(t, tree{"old": "1"})
	old, fresh := r.appendTo("old", "2"), r.appendTo("new", "a")
	require.NoError(t, fresh.Sync())
	assert.Equal(t, tree{"old": "1"}, r.durable())
	require.NoError(t, disk.SyncPath(r, r.dir))
	assert.Equal(t, tree{"old": "1", "new": "a"}, r.durable())
	require.NoError(t, old.Sync())
	require.NoError(t, fresh.Truncate(0))
	require.NoError(t, r.Remove(r.path("old")))
	assert.Equal(t, tree{"old": "12", "new": "a"}, r.durable())
	require.NoError(t, fresh.Sync())
	require.NoError(t, disk.SyncPath(r, r.dir))
	assert.Equal(t, tree{"new": ""}, r.durable())
}

func TestRenameBetweenFolders(t *testing.T) {
	r := newRig(t, nil)
	require.NoError(t, r.Mkdir(r.path("sub")))
	require.NoError(t, r.appendTo("a", "1").Sync())
	require.NoError(t, r.Rename(r.path("a"), r.path("sub/b")))
	require.NoError(t, disk.SyncPath(r, r.path("sub")))
	assert.Empty(t, r.durable(), "the folder's own name is not durable")
	require.NoError(t, disk.SyncPath(r, r.dir))
	assert.Equal(t, tree{"sub/b": "1"}, r.durable())
}

func TestFailedWriteIsShort(t *testing.T) {
	r := newRig(t, nil)
	f := r.appendTo("a", "")
	r.FailNth(2)
	for _, want := range []error{nil, syscall.ENOSPC, nil} {
		_, err := f.Write([]byte("abcd"))
		assert.ErrorIs(t, err, want)
	}
	assert.Equal(t, tree{"a": "abcdababcd"}, r.read(r.dir))
	assert.Equal(t, 5, r.Count())
}

func TestFailedSyncLosesBytesForGood(t *testing.T) {
	r := newRig(t, tree{"a": "1"})
	f := r.appendTo("a", "23")
	r.FailWhen(func(op faultfs.Op) bool { return op.Kind == faultfs.Sync })
	assert.ErrorIs(t, f.Sync(), syscall.EIO)
	assert.ErrorIs(t, f.Sync(), syscall.EIO)
	r.Heal()
	require.NoError(t, r.appendTo("a", "4").Sync())
	assert.Equal(t, tree{"a": "1234"}, r.read(r.dir))
	assert.Equal(t, tree{"a": "1\x00\x004"}, r.durable())
}

func TestHeldSyncCoversOnlyEarlierWrites(t *testing.T) {
	r := newRig(t, tree{"a": ""})
	f := r.appendTo("a", "1")
	held, release := r.HoldSync(nil)
	done := make(chan error)
	go func() { done <- f.Sync() }()
	<-held
	r.appendTo("a", "2")
	assert.Equal(t, tree{"a": ""}, r.durable())
	release()
	require.NoError(t, <-done)
	assert.Equal(t, tree{"a": "1"}, r.durable())
}

func TestPartialPowerLossIsSeededAndVaried(t *testing.T) {
	r := newRig(t, tree{"a": "1"})
	r.appendTo("a", "23")
	require.NoError(t, r.Rename(r.path("a"), r.path("b")))
	names, contents := map[string]bool{}, map[string]bool{}
	for seed := range uint64(60) {
		left := r.lucky(seed)
		require.Len(t, left, 1)
		require.Equal(t, left, r.lucky(seed))
		for name, text := range left {
			names[name], contents[text] = true, true
		}
	}
	assert.Len(t, names, 2)
	assert.Equal(t, map[string]bool{"1": true, "12": true, "123": true, "1\x00\x00": true, "12\x00": true}, contents)
}

func TestPathsOutsideAreRefused(t *testing.T) {
	assert.ErrorContains(t, newRig(t, nil).Mkdir(filepath.Join(t.TempDir(), "a")), "outside")
}

func TestConcurrentWriters(t *testing.T) {
	r := newRig(t, nil)
	want := tree{}
	var writers sync.WaitGroup
	for i := range 4 {
		f := r.appendTo(strconv.Itoa(i), "")
		want[strconv.Itoa(i)] = strings.Repeat("x", 100)
		writers.Go(func() {
			for range 100 {
				_, err := f.Write([]byte("x"))
				assert.NoError(t, err)
				assert.NoError(t, f.Sync())
				assert.NoError(t, disk.SyncPath(r, r.dir))
			}
		})
	}
	writers.Wait()
	assert.Equal(t, want, r.durable())
}

func (r rig) replace() error {
	return disk.Replace(r, r.path("a"), func(f disk.File) error {
		_, err := f.Write([]byte("after"))
		return err
	})
}

func TestReplaceIsWholeThroughAnyFailureOrPowerLoss(t *testing.T) {
	clean := newRig(t, tree{"a": "before"})
	require.NoError(t, clean.replace())
	assert.Equal(t, tree{"a": "after"}, clean.durable())

	either := []string{"before", "after"}
	for n := 1; n <= clean.Count(); n++ {
		r := newRig(t, tree{"a": "before"})
		r.FailWhen(func(op faultfs.Op) bool {
			for seed := range uint64(4) {
				assert.Contains(t, either, r.lucky(seed)["a"], op)
			}
			return op.N == n
		})
		if err := r.replace(); err == nil {
			assert.Equal(t, clean.Count(), n, "only closing the synced folder may fail unnoticed")
			assert.Equal(t, tree{"a": "after"}, r.durable())
		}
		now := r.read(r.dir)
		assert.Len(t, now, 1, "no temporary file stays")
		assert.Contains(t, either, now["a"])
	}
}
