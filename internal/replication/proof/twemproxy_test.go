package proof

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestTwemproxyShardsACache(t *testing.T) {
	t.Parallel()
	shards := []server{gyre(t), gyre(t)}
	cache := startTwemproxy(t, shards)
	// requireSpread checks that the keys are on one shard each, and that every shard has some.
	requireSpread := func(keys []string) {
		total := 0
		for _, shard := range shards {
			count := int(shard.Do(append([]string{"EXISTS"}, keys...)...).Int)
			require.Positive(t, count)
			total += count
		}
		require.Equal(t, len(keys), total)
	}

	var keys []string
	for i := range 90 {
		keys = append(keys, "page:"+strconv.Itoa(i))
		cache.Run(fmt.Sprintf("SET %[1]s body-of-%[1]s EX 1000 => +OK", keys[i]))
	}
	deleted, expiring, kept := keys[:30], keys[30:60], keys[60:]
	for _, group := range [][]string{deleted, expiring, kept} {
		requireSpread(group)
	}
	// requireCached reads every key with one MGET.
	requireCached := func(present []string) {
		values := cache.Do(append([]string{"MGET"}, keys...)...).Elems
		require.Len(t, values, len(keys))
		for i, key := range keys {
			want := "nil"
			if slices.Contains(present, key) {
				want = strconv.Quote("body-of-" + key)
			}
			require.Equal(t, want, testkit.Format(values[i]))
		}
	}
	requireCached(keys)

	assert.EqualValues(t, len(deleted), cache.Do(append([]string{"DEL", "absent"}, deleted...)...).Int)
	requireCached(slices.Concat(expiring, kept))

	for _, key := range expiring {
		assert.InDelta(t, 1000, cache.Do("TTL", key).Int, 100)
		cache.Run("PEXPIRE " + key + " 20 => 1")
	}
	testkit.Await(t, "the shards to remove the keys that are due", func() bool {
		return shards[0].number(t, "expired_keys")+shards[1].number(t, "expired_keys") == len(expiring)
	})
	requireCached(kept)
	requireSpread(kept)
}

func startTwemproxy(t *testing.T, shards []server) *testkit.Client {
	t.Helper()
	program, dir := testkit.Program(t, "nutcracker"), t.TempDir()
	addr := "127.0.0.1:" + strconv.Itoa(testkit.FreePort(t))
	pool := "cache:\n  listen: " + addr + "\n  redis: true\n  hash: murmur\n  distribution: ketama\n  servers:\n"
	for i, shard := range shards {
		pool += fmt.Sprintf("    - %s:1 shard%d\n", shard.Addr, i) // With names, a key's shard does not depend on the ports.
	}
	logPath := filepath.Join(dir, "log")
	cmd := exec.CommandContext(t.Context(), program, "--conf-file", writeConfig(t, pool), "--output", logPath,
		"--stats-addr", "127.0.0.1", "--stats-port", strconv.Itoa(testkit.FreePort(t)))
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Wait() // The end of the test's context has killed it.
		if log, err := os.ReadFile(logPath); err == nil && t.Failed() {
			t.Logf("twemproxy's log:\n%s", log)
		}
	})
	testkit.Await(t, "twemproxy to listen", func() bool {
		conn, err := net.Dial("tcp", addr)
		return err == nil && conn.Close() == nil
	})
	return testkit.Dial(t, addr)
}
