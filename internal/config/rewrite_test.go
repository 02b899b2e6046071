package config

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func loadFrom(t *testing.T, args ...string) *Config {
	t.Helper()
	c, err := Load(args, nil)
	require.NoError(t, err)
	return c
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func rewritten(t *testing.T, c *Config, content string) string {
	t.Helper()
	doc, err := c.edited([]byte(content), Users{}, false)
	require.NoError(t, err)
	return string(doc.bytes())
}

func TestRewriteEditsAsLittleAsItCan(t *testing.T) {
	const (
		heading = generatedHeading + "\n"
		output  = "client-output-buffer-limit "
	)
	for _, tt := range []struct{ name, file, flags, want string }{
		{"in place", "# a\n\n\tTimeOut  1 \n# b\nport 1", "--timeout 2 --port 2", "# a\n\n\tTimeOut 2 \n# b\nport 2"},
		{"by alias", "lua-time-limit 1\n", "--busy-reply-threshold 2", "lua-time-limit 2\n"},
		{"already right", "maxmemory  1024KB\nappendonly 'NO'\n", "--maxmemory 1mb", "maxmemory  1024KB\nappendonly 'NO'\n"},
		{"back to the default", "timeout 1\n", "", "timeout 0\n"},
		{"repeated", "port 1\n# a\nport '2'\n", "--port 2", "# a\nport '2'\n"},
		{"appended", "# a", "--timeout 1", "# a\n" + heading + "timeout 1\n"},
		{"one heading", heading + "port 1\n", "--port 1 --timeout 1", heading + "port 1\ntimeout 1\n"},
		{"unknown and malformed", "what ever\nport \"1\ntimeout soon\n", "", "what ever\nport \"1\ntimeout 0\n"},
		{"units", "", "--maxmemory 2147483648 --maxmemory-clients 1025 --proto-max-bulk-len 1025kb --maxclients 1024",
			heading + "maxclients 1024\nproto-max-bulk-len 1025kb\nmaxmemory 2gb\nmaxmemory-clients 1025\n"},
		{"quoted", "", `--requirepass "a\nport\x201\xff\"" --logfile "it's"`, heading + `requirepass "a\nport 1\xff\""` + "\nlogfile \"it's\"\n"},
		{"emptied", "requirepass a\nbind a\n", `--bind ""`, "requirepass \"\"\nbind \"\"\n"},
		{"words", "", "--bind a -b --shutdown-on-sigint now save", heading + "bind a -b\nshutdown-on-sigint save now\n"},
		{"more save rules", "save  1 1\n# a\n", "--save 1 1 2 2", "save  1 1\nsave 2 2\n# a\n"},
		{"the same save rules", "save 9 9\nsave ''\nsave 1 1 2 2\n", "--save 1 1 2 2", "save ''\nsave 1 1 2 2\n"},
		{"no save rules", "save 1 1\nsave 2 2\n", `--save ""`, "save \"\"\n"},
		{"classes", output + "normal 0 0 0\n" + output + "pubsub 1 1 1\n" + output + "PUBSUB 2 2 2\n", "--" + output + "slave 1024 0 0 pubsub 3 3 3",
			output + "normal 0 0 0\n" + output + "pubsub 3 3 3\n" + heading + output + "replica 1kb 0 0\n"},
		{"CRLF and a mark", "\uFEFFport 1\r\n# caf\xe9\r\n", "--port 2 --timeout 1",
			"\uFEFFport 2\r\n# caf\xe9\r\n" + generatedHeading + "\r\ntimeout 1\r\n"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			var flags []string
			for _, flag := range strings.Split(tt.flags, "--")[1:] {
				flags = append(flags, "--"+flag)
			}
			c := loadFrom(t, flags...)
			dir := formatDirective("dir", []string{c.Dir}) + "\n"
			mark := tt.file[:len(tt.file)-len(strings.TrimPrefix(tt.file, byteOrderMark))]
			withDir := func(text string) string { return mark + dir + strings.TrimPrefix(text, mark) }
			for _, before := range []string{tt.file, tt.want} {
				after := rewritten(t, c, withDir(before))
				assert.Equal(t, withDir(tt.want), after)
			}
		})
	}
}

func TestRewritePinsDirAndTurnsUTF16IntoUTF8(t *testing.T) {
	c := loadFrom(t, writeConfig(t, "\xff\xfe#\x00\xe9\x00\n\x00d\x00i\x00r\x00 \x00.\x00\n\x00"))
	require.NoError(t, c.Rewrite(Users{}))
	assert.Equal(t, "#é\n"+formatDirective("dir", []string{c.Dir})+"\n", contentOf(t, c.File))
}

func TestRewriteKeepsOnlyTheFilesRenames(t *testing.T) {
	const renames = "rename-command GET fetch\nrename-command keys \"\"\n"
	c := loadFrom(t, writeConfig(t, renames), "--rename-command", "set", "put")
	require.NoError(t, c.Rewrite(Users{}))
	assert.True(t, strings.HasPrefix(contentOf(t, c.File), renames+generatedHeading))
	assert.NotContains(t, contentOf(t, c.File), "rename-command set")

	require.NoError(t, os.Remove(c.File))
	require.NoError(t, c.Rewrite(Users{}))
	assert.True(t, strings.HasSuffix(contentOf(t, c.File), renames))
}

func TestRewrittenSettingsLoadAsTheyWere(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pool := []string{
		"", " ", "yes", "no", "0", "1", "77", "-2", "1024", "3mb", "5gb", "1000001", "40%", "auto", "KEA", "Elgn", "nosave now",
		"1 2", "1 2 3 4", "slave 1 2 3", "pubsub 1mb 0 0 normal 5 5 5", "a\nport 1", "'", `"`, `\`, "#", "\x00\xff\r", "\uFEFF", t.TempDir(),
	}
	settings := new(Config).table()
	included := writeConfig(t, "save 7 7\ntimeout 3\nappendonly yes\nbind a\ndir /\nclient-output-buffer-limit pubsub 3 3 3 normal 4 4 4")
	for round := range 16 {
		lines := []string{"# A comment", "save 9 9", "SAVE 8 8", "timeout 1", "timeout 2", "client-output-buffer-limit normal 1 1 1 slave 2 2 2"}
		if round%2 == 1 {
			lines = slices.Insert(lines, rng.IntN(len(lines)+1), "include "+included)
		}
		c := loadFrom(t, writeConfig(t, strings.Join(lines, "\n")))
		for range 3 {
			for range 120 {
				s := settings[rng.IntN(len(settings))]
				values := pool
				if e, isEnum := s.value.(enumValue); isEnum {
					values = e.choices
				}
				_ = c.Set([]Pair{{s.name, values[rng.IntN(len(values))]}}, true, nil) // What is refused changes nothing.
			}
			require.NoError(t, c.Rewrite(Users{}))
			first := contentOf(t, c.File)
			reloaded := loadFrom(t, c.File)
			reloaded.Ignored = nil
			require.Equal(t, c, reloaded, fmt.Sprint("round ", round, "\n", first))
			second := rewritten(t, c, first)
			require.Equal(t, first, second)
			require.Equal(t, 1, strings.Count(first, generatedHeading))
		}
	}
}

func TestRewriteFollowsReplicaof(t *testing.T) {
	for _, tt := range []struct {
		flags      []string
		file, want string
	}{
		{[]string{"--replicaof", "b", "2"}, "SLAVEOF a 1\n# a\n", "SLAVEOF b 2\n# a\n"},
		{[]string{"--replicaof", "b", "2"}, "", generatedHeading + "\nreplicaof b 2\n"},
		{nil, "slaveof a 1\n# a\nreplicaof b 2\n", "# a\n"},
	} {
		c := loadFrom(t, tt.flags...)
		dir := formatDirective("dir", []string{c.Dir}) + "\n"
		after := rewritten(t, c, dir+tt.file)
		assert.Equal(t, dir+tt.want, after)
	}
}

func TestRewriteAllWritesEverySetting(t *testing.T) {
	c := loadFrom(t, writeConfig(t, ""))
	require.NoError(t, c.RewriteAll(Users{}))
	content := contentOf(t, c.File)
	for _, s := range c.table() {
		assert.Equal(t, s.name != "replicaof", strings.Contains(content, "\n"+s.name+" "), s.name)
	}
	reloaded := loadFrom(t, c.File)
	reloaded.Ignored = nil
	assert.Equal(t, c, reloaded)
}
