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
