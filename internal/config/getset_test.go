package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func patterns(list string) [][]byte {
	var out [][]byte
	for pattern := range strings.FieldsSeq(list) {
		out = append(out, []byte(pattern))
	}
	return out
}

func failure(name, reason string) string {
	return "CONFIG SET failed (possibly related to argument '" + name + "') - " + reason
}

func TestGet(t *testing.T) {
	for list, want := range map[string][]Pair{
		"bind save appendonly": {{"bind", "* -::*"}, {"save", "3600 1 300 100 60 10000"}, {"appendonly", "no"}},
		"TCP-* tcp-backlog":    {{"tcp-backlog", "511"}, {"tcp-keepalive", "300"}},
		"PORT por?":            {{"PORT", "6379"}},
		"proto-max-bulk-len":   {{"proto-max-bulk-len", "536870912"}},
		`nothing p\ort`:        nil,
	} {
		assert.Equal(t, want, Default().Get(patterns(list)...), list)
	}
}

func TestSetChangesFieldsBeforeApplying(t *testing.T) {
	c := Default()
	want := *c
	want.Timeout, want.LogLevel, want.ProtoMaxBulkLen, want.Bind = 5, "debug", 2<<20, []string{"::1", "127.0.0.1"}
	want.Save = nil
	pairs := []Pair{{"Timeout", "5"}, {"loglevel", "DEBUG"}, {"proto-max-bulk-len", "2mb"}, {"bind", "::1 127.0.0.1"}, {"save", ""}}
	var seen []Config
	require.NoError(t, c.Set(pairs, false, func(old *Config) error {
		seen = append(seen, *old, *c)
		return nil
	}))
	assert.Equal(t, []Config{*Default(), want}, seen)
	assert.Equal(t, want, *c)
}

func TestSetRefusesAllOrNothing(t *testing.T) {
	for pair, reason := range map[Pair]string{
		{"DATABASES", "1"}:                    "can't set immutable config",
		{"dir", "/"}:                          "can't set protected config",
		{"timeout", "2"}:                      "duplicate parameter",
		{"port", "65536"}:                     "argument must be between 0 and 65535 inclusive",
		{"port", "1k"}:                        "argument couldn't be parsed into an integer",
		{"protected-mode", "1"}:               "argument must be 'yes' or 'no'",
		{"loglevel", "loud"}:                  "argument(s) must be one of the following: debug, verbose, notice, warning, nothing",
		{"proto-max-bulk-len", "x"}:           "argument must be a memory value",
		{"proto-max-bulk-len", "1"}:           "argument must be between 1048576 and 9223372036854775807 inclusive",
		{"save", "1"}:                         "Invalid save parameters",
		{"save", "0 1"}:                       "Invalid save parameters",
		{"shutdown-on-sigint", "save nosave"}: "shutdown options SAVE and NOSAVE can't be used simultaneously",
		{"bind", strings.Repeat("a ", 17)}:    "Too many bind addresses specified.",
	} {
		c := Default()
		err := c.Set([]Pair{{"timeout", "1"}, pair}, false, func(*Config) error { return errors.New("applied") })
		require.EqualError(t, err, failure(pair.Name, reason))
		assert.Equal(t, Default(), c)
	}
	assert.EqualError(t, Default().Set([]Pair{{"port", "x"}, {"Nope", "1"}}, false, nil),
		"Unknown option or number of arguments for CONFIG SET - 'Nope'")
}

func TestSetUndoesAFailedApply(t *testing.T) {
	busy := &ApplyError{"port", "Unable to listen on this port"}
	for want, results := range map[string][]error{
		failure("port", busy.Reason): {fmt.Errorf("wrapped: %w", busy), nil},
		failure("timeout", "broken"): {errors.New("broken"), nil},
		failure("port", busy.Reason) + "; going back to the old settings failed too: gone": {busy, errors.New("gone")},
	} {
		c := Default()
		var moves [][2]int
		err := c.Set([]Pair{{"timeout", "1"}, {"port", "1"}}, false, func(old *Config) error {
			moves = append(moves, [2]int{old.Port, c.Port})
			return results[len(moves)-1]
		})
		require.EqualError(t, err, want)
		assert.Equal(t, [][2]int{{6379, 1}, {1, 6379}}, moves)
		assert.Equal(t, Default(), c)
	}
}

func TestDirIsAnExistingAbsoluteFolder(t *testing.T) {
	root, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	t.Chdir(root)
	require.NoError(t, os.Mkdir("data", 0o700))
	require.NoError(t, os.WriteFile("data/file", nil, 0o600))

	c := Default()
	assert.Equal(t, root, c.Dir)
	setDir := func(dir string) error { return c.Set([]Pair{{"dir", dir}}, true, nil) }
	require.NoError(t, setDir("data"))
	require.EqualError(t, setDir("file"), failure("dir", "Not a directory"))
	require.EqualError(t, setDir("data"), failure("dir", "No such file or directory"))
	require.EqualError(t, setDir(""), failure("dir", "No such file or directory"))
	assert.Equal(t, filepath.Join(root, "data", "log"), c.Path("log"))
	assert.Equal(t, "/log", c.Path("/log"))
	assert.Equal(t, root, Default().Dir, "the process must stay where it is")
}
