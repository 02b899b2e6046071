package proof

import (
	"context"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestRedisCLIFetchesSnapshots(t *testing.T) {
	t.Parallel()
	for _, diskless := range []string{"yes", "no"} {
		t.Run("diskless "+diskless, func(t *testing.T) {
			t.Parallel()
			source := gyre(t, "--repl-diskless-sync", diskless, "--repl-diskless-sync-delay", "0")
			load := newWorkload(t, *seedFlag, source)
			load.run(*commandsFlag)
			load.addBallast(1 << 20)
			load.settle()
			all, libraries := source.contents(), source.libraries()
			require.NotEmpty(t, libraries)

			requireSame(t, all, fetch(t, source, "--rdb").contents(), "after --rdb")
			requireSame(t, libraries, fetch(t, source, "--functions-rdb").contents(), "after --functions-rdb")
			source.AwaitInfo("connected_slaves", "0")
		})
	}
}

// fetch has redis-cli fetch a file and redis-check-rdb check it, and returns a Redis that has loaded it.
func fetch(t *testing.T, source server, option string) server {
	t.Helper()
	dir := t.TempDir()
	file := filepath.Join(dir, "dump.rdb")
	execute(t, "redis-cli", "-h", "127.0.0.1", "-p", strconv.Itoa(source.Port), option, file)
	require.Contains(t, execute(t, "redis-check-rdb", file), "Checksum OK")
	return redis(t, "--dir", dir, "--sanitize-dump-payload", "yes")
}

func execute(t *testing.T, program string, args ...string) (output string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	text, err := exec.CommandContext(ctx, testkit.Program(t, program), args...).CombinedOutput()
	require.NoError(t, err, "%s: %s", program, text)
	return string(text)
}
