package server_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// removals has a server remove a key for each reason, and returns the command
// that its append-only file has for each key.
func removals(t *testing.T, c *testkit.Client) map[string]string {
	c.Run(`
		MSET expire 1 getex 1 getdel 1 restore 1
		SADD spop a b
		EXPIRE expire -1  => 1
		GETEX getex PXAT 1 => "1"
		GETDEL getdel     => "1"
		SPOP spop 2
		SET due 1 PX 1
	`)
	payload := string(c.Do("DUMP", "restore").Text)
	c.Do("RESTORE", "restore", "1", payload, "REPLACE", "ABSTTL")
	c.AwaitInfo("expired_keys", "1")
	c.Run("SET evicted 1\nCONFIG SET maxmemory-policy allkeys-random maxmemory 1")
	testkit.Await(t, "the eviction", func() bool { return c.Do("DBSIZE").Int == 0 })
	c.Run("CONFIG SET maxmemory 0\nSET last 1")

	dir := string(c.Do("CONFIG", "GET", "dir").Elems[1].Text)
	log, err := os.ReadFile(filepath.Join(dir, "appendonlydir", "appendonly.aof.1.incr.aof"))
	require.NoError(t, err)
	found := map[string]string{}
	for _, m := range regexp.MustCompile(`(DEL|UNLINK)\r\n\$\d+\r\n(\w+)`).FindAllStringSubmatch(string(log), -1) {
		found[m[2]] = m[1]
	}
	return found
}

func TestLazyfreeSettingsChooseUnlink(t *testing.T) {
	for setting, unlinked := range map[string][]string{
		"lazyfree-lazy-user-del":   nil,
		"lazyfree-lazy-eviction":   {"evicted"},
		"lazyfree-lazy-expire":     {"expire", "getex", "due"},
		"lazyfree-lazy-server-del": {"spop", "restore"},
	} {
		t.Run(setting, func(t *testing.T) {
			want := map[string]string{
				"expire": "DEL", "getex": "DEL", "due": "DEL", "getdel": "DEL", "spop": "DEL", "restore": "DEL", "evicted": "DEL",
			}
			for _, key := range unlinked {
				want[key] = "UNLINK"
			}
			c := servertest.Start(t, "--appendonly", "yes", "--appendfsync", "always", "--"+setting, "yes").Dial()
			assert.Equal(t, want, removals(t, c))
		})
	}
}
