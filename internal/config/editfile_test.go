package config

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func addX(content []byte) ([]byte, error) { return append(content, 'x'), nil }

func statOf(t *testing.T, path string) fs.FileInfo {
	t.Helper()
	info, err := os.Lstat(path)
	require.NoError(t, err)
	return info
}

func TestEditFileKeepsModeOwnerAndLinks(t *testing.T) {
	path, link := writeConfig(t, "a"), filepath.Join(t.TempDir(), "link")
	target, err := filepath.Rel(filepath.Dir(link), path)
	require.NoError(t, err)
	require.NoError(t, os.Symlink(target, link))
	require.NoError(t, os.Chmod(path, 0o640))
	_ = os.Chown(path, 12, 34) // Only root may.
	owner := func() [2]uint32 {
		stat := statOf(t, path).Sys().(*syscall.Stat_t)
		return [2]uint32{stat.Uid, stat.Gid}
	}
	before := owner()

	require.NoError(t, EditFile(link, addX))
	assert.Equal(t, "ax", contentOf(t, path))
	assert.Equal(t, fs.FileMode(0o640), statOf(t, path).Mode())
	assert.Equal(t, before, owner())

	require.NoError(t, os.Remove(path))
	require.NoError(t, EditFile(link, addX))
	assert.Equal(t, "x", contentOf(t, path))
	assert.Equal(t, fs.FileMode(0o600), statOf(t, path).Mode())
	assert.Equal(t, fs.ModeSymlink, statOf(t, link).Mode().Type())
}

func TestEditFileLeavesTheFileWholeOnFailure(t *testing.T) {
	path := writeConfig(t, "a")
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf("temp-%d-redis.conf", os.Getpid()))
	require.NoError(t, os.MkdirAll(filepath.Join(temp, "in the way"), 0o700))
	require.ErrorIs(t, EditFile(path, addX), fs.ErrExist)
	assert.Equal(t, "a", contentOf(t, path))

	require.NoError(t, os.RemoveAll(temp))
	require.NoError(t, os.Symlink(path, temp))
	require.NoError(t, EditFile(path, addX), "what a crash left is removed, not written through")
	assert.Equal(t, "ax", contentOf(t, path))
}

func TestEditFileRefusesWhatIsNotAFile(t *testing.T) {
	folder := t.TempDir()
	require.NoError(t, syscall.Mkfifo(folder+"/pipe", 0o600))
	require.NoError(t, os.Symlink("loop", folder+"/loop"))
	for name, want := range map[string]error{"/pipe": syscall.EINVAL, "/loop": syscall.ELOOP, "": syscall.EISDIR} {
		assert.ErrorIs(t, EditFile(folder+name, addX), want)
	}
}
