package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func writeConfig(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "redis.conf")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestFlagsOverruleStdinWhichOverrulesTheFile(t *testing.T) {
	path := writeConfig(t, "# it's a comment\r\n\r\n PORT\t1\r\ntimeout 1\ndatabases 1\nrequirepass \"a #\\x41\"\nsave 60 1\nappendonly yes")
	t.Chdir(filepath.Dir(path))
	args := []string{"redis.conf", "--databases", "3", "--save", "", "--appendonly", "no", "-"}
	c, err := Load(args, strings.NewReader("timeout 2\ndatabases 2"))
	require.NoError(t, err)

	want := Default()
	want.File, want.Port, want.Timeout, want.Databases, want.RequirePass = path, 1, 2, 3, "a #A"
	want.Save = nil
	assert.Equal(t, want, c)
}

func TestFlagForms(t *testing.T) {
	for args, want := range map[string]Pair{
		"--port 1":              {"port", "1"},
		"--port 1|--timeout|2":  {"timeout", "2"},
		"--bind|a|-b|--port|1":  {"bind", "a -b"},
		"--bind|a b":            {"bind", "a b"},
		"--bind|":               {"bind", ""},
		"--requirepass|--a \"b": {"requirepass", "--a \"b"},
		"--save|--port|1":       {"port", "1"},
		"--save|1 1|--save":     {"save", ""},
		"--unixsocketperm|0770": {"unixsocketperm", "770"},
		"-|--protected-mode|NO": {"protected-mode", "no"},
	} {
		c, err := Load(strings.Split(args, "|"), strings.NewReader(""))
		require.NoError(t, err, args)
		assert.Equal(t, []Pair{want}, c.Get([]byte(want.Name)), args)
	}
}

func TestSaveRulesAccumulate(t *testing.T) {
	c := Default()
	settings := c.table()
	for _, tt := range []struct {
		content string
		want    []SaveRule
	}{
		{"save 1 2\nsave 3 4 5 6", []SaveRule{{1, 2}, {3, 4}, {5, 6}}},
		{"save 1 2\nsave \"\"\nsave \"7 8\"", []SaveRule{{7, 8}}},
	} {
		directives, err := readDirectives("test", strings.NewReader(tt.content))
		require.NoError(t, err)
		require.NoError(t, settings.load(directives))
		assert.Equal(t, tt.want, c.Save)
	}
}

func TestFileErrorsNameTheLine(t *testing.T) {
	for line, want := range map[string]string{
		"nope 1":              "nope: Bad directive or wrong number of arguments",
		"port 1 # comment":    "port 1 # comment: wrong number of arguments",
		`port "1\n"`:          `port "1\n": argument couldn't be parsed into an integer`,
		"requirepass a b":     "requirepass: wrong number of arguments",
		"requirepass 'a":      "Unbalanced quotes in configuration line",
		"requirepass a\x00b":  "NUL byte in configuration line",
		"unixsocketperm 8":    "unixsocketperm 8: argument couldn't be parsed as an octal number",
		"unixsocketperm 1000": "unixsocketperm 1000: argument must be between 0 and 777 inclusive",
		"dbfilename a/b":      "dbfilename a/b: dbfilename can't be a path, just a filename",
	} {
		path := writeConfig(t, "port 1\n\n"+line+"\ntimeout 1\n")
		_, err := Load([]string{path}, nil)
		assert.EqualError(t, err, path+":3: "+want)
	}
}

func TestArgumentErrorsNameTheArgument(t *testing.T) {
	for args, want := range map[string]string{
		"--port":           "command line: --port: wrong number of arguments",
		"--port|--timeout": "command line: --port --timeout: argument couldn't be parsed into an integer",
		"--nope|1":         "command line: --nope: Bad directive or wrong number of arguments",
		"-p|1":             "command line: -p: expected a flag such as --port",
		"--":               "command line: the name of a setting is missing",
		"/no/such\n.conf":  `"/no/such\n.conf": cannot read the config: No such file or directory`,
		"/":                "/: cannot read the config: Is a directory",
	} {
		_, err := Load(strings.Split(args, "|"), nil)
		assert.EqualError(t, err, want)
	}
}

func TestWhatCannotBeHonouredStopsTheStart(t *testing.T) {
	for line, reason := range map[string]string{
		"cluster-enabled yes":        ":1: cluster-enabled yes: Gyre has no cluster mode",
		"LoadModule /json.so secret": ":1: LoadModule: Gyre cannot load Redis modules",
		"sentinel monitor a b 1 2":   ":1: sentinel: Gyre cannot be a Sentinel",
		"socket-mark-id 7":           ":1: socket-mark-id 7: Gyre does not mark its sockets",
		"locale-collate de_DE":       ":1: locale-collate de_DE: Invalid locale name",
	} {
		_, err := Load([]string{writeConfig(t, line)}, nil)
		assert.ErrorContains(t, err, reason)
	}
	assert.False(t, loadFrom(t, writeConfig(t, "cluster-enabled yes"), "--cluster-enabled", "no").ClusterEnabled)
}

func TestAnUnknownNameSuggestsTheNearest(t *testing.T) {
	for name, want := range map[string]string{
		"maxmemroy": "maxmemory", "MAX_MEMORY_POLICY": "maxmemory-policy", "prot": "port", "inlcude": "include",
		"port:": "port", "timeout=300": "timeout", "slave-of": "slaveof", "wombat": "", "": "", strings.Repeat("a", 1<<20): "",
	} {
		assert.Equal(t, want, new(Config).table().nearest(name))
	}
	path := writeConfig(t, "\nrequirepas secret")
	_, err := Load([]string{path}, nil)
	assert.EqualError(t, err, path+":2: requirepas: Bad directive or wrong number of arguments; did you mean requirepass?")
}

func TestSettingsWithoutEffectAreKeptAndNamedOnce(t *testing.T) {
	c := loadFrom(t, writeConfig(t, "HZ 1\nport 1\nslave-lazy-flush yes\nlua-replicate-commands yes\nlist-compress-depth 1"), "--hz", "9999")
	assert.Equal(t, []string{"hz", "list-compress-depth", "lua-replicate-commands", "replica-lazy-flush"}, c.Ignored)
	want := []Pair{{"hz", "500"}, {"replica-lazy-flush", "yes"}}
	assert.Equal(t, want, c.Get(patterns("hz replica-lazy-flush lua-replicate-commands")...))

	require.Error(t, c.Set([]Pair{{"hz", "20"}, {"port", "x"}}, false, nil))
	assert.Equal(t, want[:1], c.Get([]byte("hz")))
}

func TestTheEnvironmentGivesProtectedModeOnlyItsDefault(t *testing.T) {
	load := func(mode string, args ...string) (*Config, error) {
		return LoadWithEnv(args, nil, func(name string) string { return map[string]string{"GYRE_PROTECTED_MODE": mode}[name] })
	}
	isProtected := func(mode string, args ...string) bool {
		c, err := load(mode, args...)
		require.NoError(t, err)
		return c.ProtectedMode
	}
	assert.True(t, isProtected(""))
	assert.False(t, isProtected("no"))
	assert.True(t, isProtected("no", "--protected-mode", "yes"))
	_, err := load("off")
	assert.EqualError(t, err, "GYRE_PROTECTED_MODE=off: argument must be 'yes' or 'no'")

	c, err := load("no", writeConfig(t, ""))
	require.NoError(t, err)
	require.NoError(t, c.Rewrite(Users{}))
	assert.True(t, isProtected("", c.File), "the default of one container must not spread with the file")
	c.ProtectedMode = true
	require.NoError(t, c.Rewrite(Users{}))
	assert.True(t, isProtected("no", c.File))
}
