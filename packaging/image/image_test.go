//go:build release && linux

package image_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestSmallAndNotRoot(t *testing.T) {
	assert.Equal(t, "999:999", standard.config.User)
	assert.Contains(t, standard.config.Volumes, "/data")

	root := standard.root
	var size int64
	require.NoError(t, filepath.Walk(root, func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			size += info.Size()
		}
		return err
	}))
	t.Logf("The image has %d bytes.", size)
	assert.Less(t, size, int64(20_000_000))

	// An engine gives a new volume the owner and mode of the folder that it covers.
	data, err := os.Stat(root + "/data")
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o777), data.Mode().Perm())
	assert.Equal(t, 999, owner(t, root+"/data"))
	assert.Zero(t, owner(t, root+"/usr/local/bin/gyre-server"))
}

func TestDefaultCommandServesAndSavesOnSIGTERM(t *testing.T) {
	c := standard.with(t, "--volume", t.TempDir()+":/tmp:ro") // only /data can be written
	s := c.run()
	assert.Equal(t, "999", s.status("Uid"))
	assert.Contains(t, readFile(t, "/proc/"+s.status("PPid")+"/cmdline"), "buildah", "the entry point must not stay as the parent")
	assert.Regexp(t, `(?m) # .*password`, s.log())
	assert.Equal(t, "PONG\n", c.mustExec("redis-cli", "ping"))
	testkit.Dial(t, defaultAddr).Run(`
		CONFIG GET protected-mode => ["protected-mode" "no"]
		CONFIG GET bind           => ["bind" "* -::*"]
		SET kept yes              => +OK`)
	s.stop()
	_, ok := c.exec("redis-cli", "ping")
	assert.False(t, ok)

	assert.Contains(t, c.mustExec("redis-check-rdb", "dump.rdb"), "is whole")
	require.NoError(t, os.WriteFile(c.data+"/torn.aof", []byte("*2\r\n$3\r\nDEL"), 0o644))
	output, ok := c.exec("redis-check-aof", "torn.aof")
	assert.False(t, ok)
	assert.Contains(t, output, "--fix")

	c.run()
	assert.Equal(t, "yes\n", c.mustExec("docker-entrypoint.sh", "redis-cli", "get", "kept"))
}

func TestFormsOfTheCommand(t *testing.T) {
	for _, command := range []string{
		"docker-entrypoint.sh --requirepass secret",
		"docker-entrypoint.sh /data/redis.conf",
		"docker-entrypoint.sh settings --timeout 5",
		"/usr/local/bin/docker-entrypoint.sh redis-server redis.conf",
		"redis-server --requirepass secret",
		"/usr/local/bin/redis-server /data/redis.conf",
	} {
		t.Run(command, func(t *testing.T) {
			c := standard.with(t)
			for _, name := range []string{"redis.conf", "settings"} {
				require.NoError(t, os.WriteFile(c.data+"/"+name, []byte("requirepass secret\n"), 0o644))
			}
			s := c.start(strings.Fields(command)...)
			testkit.Dial(t, defaultAddr).Run(`
				PING                      => -NOAUTH...
				AUTH secret               => +OK
				CONFIG GET protected-mode => ["protected-mode" "no"]`)
			assert.NotRegexp(t, `(?m) # .*password`, s.log())
			s.stop()
		})
	}
	for command, cause := range map[string]string{
		"sh -c true":     "--build-arg BASE=",
		"missing.conf":   "missing.conf: cannot read",
		"redis-sentinel": `"redis-sentinel": executable file not found`,
	} {
		output, ok := standard.with(t).exec(append(standard.config.Entrypoint, strings.Fields(command)...)...)
		assert.False(t, ok, command)
		assert.Contains(t, output, cause)
	}
}

func TestUsers(t *testing.T) {
	for _, tt := range []struct {
		name, user  string
		volumeOwner int
		runsAs      int
	}{
		{"by name", "redis", 999, 999},
		{"any uid", "12345:0", 12345, 12345},
		{"root hands the volume over", "root", 0, 999},
	} {
		t.Run(tt.name, func(t *testing.T) {
			c := standard.with(t, "--user", tt.user)
			require.NoError(t, os.Mkdir(c.data+"/appendonlydir", 0o700))
			require.NoError(t, os.Symlink("/etc/passwd", c.data+"/link"))
			require.NoError(t, os.Chown(c.data+"/appendonlydir", tt.volumeOwner, 0))
			require.NoError(t, os.Chown(c.data, tt.volumeOwner, 0))
			s := c.run("--appendonly", "yes")
			output, ok := c.health()
			assert.True(t, ok, output)
			s.stop()
			assert.NotContains(t, s.log(), "cannot write")
			assert.Equal(t, tt.runsAs, owner(t, c.data+"/dump.rdb"))
			assert.Zero(t, owner(t, standard.root+"/etc/passwd"))
		})
	}
	t.Run("a volume that cannot be written is named at once", func(t *testing.T) {
		c := standard.with(t)
		require.NoError(t, os.Chown(c.data, 0, 0))
		assert.Contains(t, c.run().log(), "user 999 cannot write to /data")
	})
}

func TestBaseWithAShell(t *testing.T) {
	im := &image{store: t.TempDir()}
	_, err := im.script(
		[]string{"from", "--name", "base", "scratch"},
		[]string{"copy", "base", testkit.Program(t, "busybox"), "/bin/sh"}, // it must be a static one
		[]string{"commit", "base", "shell"})
	require.NoError(t, err)
	require.NoError(t, im.build("--build-arg", "BASE=localhost/shell"))

	c := im.with(t, "--env", "PASSWORD=secret")
	s := c.run("sh", "-c", `redis-server --requirepass "$PASSWORD" && echo ended`)
	assert.Contains(t, c.mustExec("sh", "-c", `redis-cli -a "$PASSWORD" ping`), "PONG")
	output, ok := c.health()
	assert.True(t, ok, output)
	s.stop()
	assert.Contains(t, s.log(), "ended")
}

func owner(t *testing.T, path string) int {
	t.Helper()
	info, err := os.Stat(path)
	require.NoError(t, err)
	return int(info.Sys().(*syscall.Stat_t).Uid)
}
