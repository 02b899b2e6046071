package check_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/check"
	"gyre/internal/testkit"
	"gyre/persist/disk"
)

const (
	folder    = "appendonlydir"
	manifest  = folder + "/appendonly.aof.manifest"
	increment = folder + "/appendonly.aof.1.incr.aof"
	torn      = "*2\r\n$3\r\nDE"
)

// enterRedisData makes the working folder one in which Redis has left its files.
func enterRedisData(t *testing.T) {
	redis := testkit.StartRedis(t, "--appendonly", "yes", "--appendfsync", "always")
	testkit.Dial(t, redis.Addr).Run("SET a 1\nSELECT 9\nRPUSH b 1 2\nSAVE")
	redis.Kill()
	t.Chdir(redis.Dir)
}

func run(args ...string) (string, error) {
	var out strings.Builder
	err := check.Run(args, disk.OS{}, &out)
	return out.String(), err
}

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func write(t *testing.T, path, text string) {
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
}

func TestRedisFilesAreWhole(t *testing.T) {
	enterRedisData(t)
	for path, want := range map[string]string{
		"dump.rdb":   `files: 1, .* keys in a snapshot: 2, commands: 0`,
		increment:    `files: 1, bytes: 109, keys in a snapshot: 0, commands: 4`,
		manifest:     `files: 2, .* commands: 4`,
		folder + "/": `files: 2, .* commands: 4`,
	} {
		out, err := run(path)
		assert.NoError(t, err)
		assert.Regexp(t, "is whole .*"+want, out)
	}
}

func TestFixCutsATornTailAndKeepsEachCopy(t *testing.T) {
	enterRedisData(t)
	whole := read(t, increment)
	for i, path := range []string{increment, manifest, folder} {
		write(t, increment, whole+torn[:i+1])
		_, err := run(path)
		assert.ErrorContains(t, err, "torn tail at offset 109")
		assert.Equal(t, whole+torn[:i+1], read(t, increment))

		out, err := run("--fix", path)
		require.NoError(t, err)
		assert.Contains(t, out, increment+".cut-")
		assert.Equal(t, whole, read(t, increment))
	}
	for i, suffix := range []string{".cut-1", ".cut-2", ".cut-3"} {
		assert.Equal(t, torn[:i+1], read(t, increment+suffix))
	}
}

func TestFixRefusesOtherDamage(t *testing.T) {
	enterRedisData(t)
	commands, snapshot := read(t, increment), read(t, "dump.rdb")
	write(t, manifest, read(t, manifest)+"file later seq 2 type i\n")
	write(t, folder+"/later", commands)
	for _, c := range []struct{ path, text, want string }{
		{increment, commands + "junk", "damaged at offset 109"},
		{increment, commands + torn, "is not the last"},
		{"dump.rdb", snapshot[:len(snapshot)-3], "at offset"},
		{"dump.rdb", strings.Replace(snapshot, "redis-ver", "redis-VER", 1), "checksum"},
		{"dump.rdb", "", "at offset 0"},
		{manifest, "file absent seq 1 type b\n", "absent: no such file"},
	} {
		write(t, c.path, c.text)
		_, err := run(c.path, "--fix")
		assert.ErrorContains(t, err, c.want)
		assert.Equal(t, c.text, read(t, c.path))
	}
}

func TestBadArguments(t *testing.T) {
	t.Chdir(t.TempDir())
	for args, want := range map[string]string{
		"": "usage", "--fix": "usage", "a b": "usage", "--help": "usage", "absent": "no such file", ".": "0 manifests",
	} {
		_, err := run(strings.Fields(args)...)
		assert.ErrorContains(t, err, want, args)
	}
}
