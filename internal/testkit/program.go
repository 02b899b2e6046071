package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// Program returns the path of an outside program. If it is missing the test is skipped,
// or fails when the environment variable CI is set.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "" {
		t.Skipf("this test needs %s, which is not installed", name)
	}
	require.NoError(t, err, "under CI, %s must be installed", name)
	return path
}

// BuildServer returns the path of a gyre-server built from this checkout.
func BuildServer(t testing.TB) string {
	t.Helper()
	image, err := serverImage()
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "gyre-server")

	// A child forked while the file is open for writing would make running it fail with ETXTBSY.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	require.NoError(t, os.WriteFile(path, image, 0o755))
	return path
}

// serverImage builds the server once. The result is kept in memory because nothing
// runs after a binary's last test that could remove a shared file.
var serverImage = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "gyre-build-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "gyre-server")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", path, "gyre/cmd/gyre-server")
	build.Env = append(os.Environ(), "CGO_ENABLED=0") // as in a release, and so under the race detector too
	if output, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building gyre-server: %w\n%s", err, output)
	}
	return os.ReadFile(path)
})
