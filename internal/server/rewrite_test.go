package server_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func startFromFile(t *testing.T, content string, args ...string) (s *servertest.Server, path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "redis.conf")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return servertest.Start(t, append([]string{path}, args...)...), path
}

// rewriteTwice returns the rewritten file, which a second rewrite must not change.
func rewriteTwice(t *testing.T, c *testkit.Client, path string) string {
	t.Helper()
	var contents [2]string
	for i := range contents {
		c.Run("CONFIG REWRITE => +OK")
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		contents[i] = string(content)
	}
	require.Equal(t, contents[0], contents[1])
	return contents[0]
}

func TestConfigRewriteReplies(t *testing.T) {
	servertest.Start(t).Dial().Run("CONFIG REWRITE => -ERR The server is running without a config file")

	s, path := startFromFile(t, "")
	c := s.Dial()
	c.Run(`
		CONFIG REWRITE now => -ERR wrong number of arguments for 'config|rewrite' command
		MULTI
		CONFIG SET timeout 77
		CONFIG REWRITE
		EXEC => [+OK +OK]`)
	c = s.Restart().Dial()
	c.Run(`CONFIG GET timeout => ["timeout" "77"]`)

	require.NoError(t, os.RemoveAll(filepath.Dir(path)))
	c.Run("CONFIG REWRITE => -ERR Rewriting config file: No such file or directory")
}

func TestConfigRewriteKeepsUsers(t *testing.T) {
	const kept = "USER kept on >secret allkeys +get\n"
	s, path := startFromFile(t, "user gone on\n# Staff\n"+kept+"user changed off\nrename-command strlen size\n")
	c := s.Dial()
	c.Run(`
		ACL DELUSER gone
		ACL SETUSER changed on nopass +strlen
		ACL SETUSER "it's" on ">a b" "~\"\xff" (+set ~k*)
		CONFIG SET acl-pubsub-default allchannels`)
	users := c.Line("ACL LIST")
	assert.NotContains(t, rewriteTwice(t, c, path), "gone")
	s = s.Restart()
	c = s.Dial()
	assert.Equal(t, users, c.Line("ACL LIST"))

	require.NoError(t, os.WriteFile(path, []byte(kept), 0o600))
	c.Run("CONFIG SET acl-pubsub-default resetchannels")
	assert.True(t, strings.HasPrefix(rewriteTwice(t, c, path), kept), "a line that means the same stays as it was written")
}

func TestConfigRewriteKeepsTheDefaultUserAndRequirepass(t *testing.T) {
	for name, tt := range map[string]struct {
		file, change, password string
		hasLine                bool
	}{
		"a password alone":    {"", `CONFIG SET requirepass "a\nport 1"`, "a\nport 1", false},
		"rules over it":       {"requirepass old", "ACL SETUSER default resetpass >new -keys", "new", true},
		"a password over one": {"user default on nopass ~* +@all", "CONFIG SET requirepass new", "new", true},
	} {
		t.Run(name, func(t *testing.T) {
			s, path := startFromFile(t, tt.file)
			c := s.Dial()
			c.Do("AUTH", "default", "old")
			c.Run(tt.change)
			state := func() string { return c.Line("ACL LIST") + c.Line("CONFIG GET requirepass") }
			before := state()
			assert.Equal(t, tt.hasLine, strings.Contains(rewriteTwice(t, c, path), "user default"))

			c = s.Restart().Dial()
			c.Run("PING => -NOAUTH...")
			assert.Equal(t, "+OK", testkit.Format(c.Do("AUTH", tt.password)))
			assert.Equal(t, before, state())
		})
	}
}

func TestConfigRewriteLeavesUsersToTheACLFile(t *testing.T) {
	users := filepath.Join(t.TempDir(), "users.acl")
	require.NoError(t, os.WriteFile(users, []byte("user alice on nopass\n"), 0o600))
	s, path := startFromFile(t, "", "--aclfile", users)
	assert.NotContains(t, rewriteTwice(t, s.Dial(), path), "\nuser ")
	s.Restart().Dial().Run(`ACL USERS => ["alice" "default"]`)
}

func TestRedisStartsFromARewrittenFile(t *testing.T) {
	s, path := startFromFile(t, "# Ours\r\nsave 900 1\r\nhash-max-ziplist-entries 1\r\n")
	c := s.Dial()
	settings := map[string]string{
		"requirepass": "a \"b'\\\r\n\xff#", "save": "800 5 70 600", "hash-max-ziplist-entries": "7",
		"maxmemory": "3145728", "maxmemory-clients": "5%", "stream-node-max-bytes": "1025", "notify-keyspace-events": "Kg$",
		"shutdown-on-sigterm": "nosave now", "client-output-buffer-limit": "normal 1mb 1000 3 replica 2gb 1kb 0",
	}
	for name, value := range settings {
		require.Equal(t, "+OK", testkit.Format(c.Do("CONFIG", "SET", name, value)))
	}
	c.Run("ACL SETUSER alice on >secret ~k* +get")
	rewriteTwice(t, c, path)

	redis := testkit.Dial(t, testkit.StartRedis(t, path, "--save", "5 5").Addr)
	require.Equal(t, "+OK", testkit.Format(redis.Do("AUTH", settings["requirepass"])))
	c.Run(`CONFIG SET save "800 5 70 600 5 5"`) // Redis adds its flag to the file's rules.
	for name := range settings {
		assert.Equal(t, c.Line("CONFIG GET "+name), redis.Line("CONFIG GET "+name))
	}
	redis.Run(`
		AUTH alice secret
		GET k => nil
		GET x => -NOPERM...`)
}

func TestConfigRewriteDeclaresNoUserTwice(t *testing.T) {
	included := filepath.Join(t.TempDir(), "users.conf")
	require.NoError(t, os.WriteFile(included, []byte("user alice on >secret +get\nuser bob off\n"), 0o600))
	s, path := startFromFile(t, "include "+included+"\n", "--user", "carol", "on")
	c := s.Dial()
	c.Run("ACL SETUSER dave on")
	users := c.Line("ACL LIST")
	assert.Equal(t, 1, strings.Count(rewriteTwice(t, c, path), "\nuser "))
	c.Run("DEBUG CONFIG-REWRITE-FORCE-ALL => +OK")
	assert.Contains(t, rewriteTwice(t, c, path), "\nhz 10\n")
	s = s.Restart()
	c = s.Dial()
	assert.Equal(t, users, c.Line("ACL LIST"))

	c.Run("ACL SETUSER alice +set\nACL DELUSER bob\nCONFIG SET timeout 77")
	assert.Equal(t, "-ERR Rewriting config file: all is saved but the changes to users that are declared elsewhere: "+
		included+":1: user alice, "+included+":2: user bob", c.Line("CONFIG REWRITE"))
	s.Restart().Dial().Run(`CONFIG GET timeout => ["timeout" "77"]`)
}
