package interop

import (
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

const (
	user     = "app"
	password = "interop-password"
	patience = 20 * time.Second // for one program, or one awaited event
)

// startServer starts a server whose only user may touch the keys that match a pattern.
func startServer(t *testing.T, keys string, args ...string) *testkit.Process {
	t.Helper()
	return testkit.StartProcess(t, serverPath(t), append([]string{
		"--save", "",
		"--user", "default", "off",
		// RQ's workers look themselves up in CLIENT LIST.
		"--user", user, "on", ">" + password, "~" + keys, "&*", "+@all", "-@admin", "+client|list",
	}, args...)...)
}

func serverPath(t *testing.T) string {
	t.Helper()
	if name := os.Getenv("INTEROP_SERVER"); name != "" {
		path, err := exec.LookPath(name)
		require.NoError(t, err, "INTEROP_SERVER")
		return path
	}
	return testkit.BuildServer(t)
}
