package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// inFolder writes files by name into a new working directory, whose own name would be a pattern.
func inFolder(t *testing.T, files map[string]string) (root string) {
	t.Helper()
	root, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	root = filepath.Join(root, ".[x]")
	for name, content := range files {
		path := filepath.Join(root, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	}
	t.Chdir(root)
	return root
}

func TestIncludesAreReadInPlace(t *testing.T) {
	inFolder(t, map[string]string{
		"etc/main":      "save 1 1\nINCLUDE d/*\nsave 6 6\ninclude none/*\ndir data\ninclude once\ninclude once",
		"d/B":           "save 2 2\ninclude nested",
		"nested":        "save 3 3",
		"d/a":           "\uFEFFsave 4 4\r\n",
		"d/b":           "save 5 5",
		"d/.b.swp":      "nonsense",
		"d/folder/file": "nonsense",
		"etc/nested":    "nonsense",
		"once":          "nonsense",
		"data/once":     "save 7 7",
		"data/flag1":    "save 8 8",
		"data/flag2":    "nonsense",
	})
	c := loadFrom(t, "etc/main", "--include", "flag[!2]")
	assert.Equal(t, []Pair{{"save", "1 1 2 2 3 3 4 4 5 5 6 6 7 7 7 7 8 8"}}, c.Get([]byte("save")))
}

func TestIncludeErrorsNameTheRightFileAndLine(t *testing.T) {
	root := inFolder(t, map[string]string{"bad": "\n\nport x", "quote": "port '", "loop": "# a\ninclude link"})
	require.NoError(t, os.Symlink("main", "link"))
	for line, want := range map[string]string{
		"include bad":     "@/bad:3: port x: argument couldn't be parsed into an integer",
		"include q*":      "@/quote:1: Unbalanced quotes in configuration line",
		"include loop":    "@/loop:2: include @/link: the file would include itself",
		"include m*":      "@/main:2: include @/main: the file would include itself",
		"include missing": "@/main:2: include @/missing: cannot read the config: No such file or directory",
		"include /":       "@/main:2: include /: cannot read the config: Is a directory",
		"include [":       "@/main:2: include [: syntax error in pattern",
		"include a b":     "@/main:2: include: wrong number of arguments",
	} {
		require.NoError(t, os.WriteFile("main", []byte("port 1\n"+line), 0o600))
		_, err := Load([]string{"main"}, nil)
		assert.EqualError(t, err, strings.ReplaceAll(want, "@", root))
	}
}

func TestRewriteOverrulesAnIncludeOnlyWhereItMust(t *testing.T) {
	const heading, output = generatedHeading + "\n", "client-output-buffer-limit "
	for _, tt := range []struct {
		name, included, file string
		change               Pair
		want                 string
	}{
		{"not in it", "port 1", "timeout 1\ninclude a\n", Pair{"timeout", "2"}, "timeout 2\ninclude a\n"},
		{"back to the default", "timeout 1", "include a\n", Pair{"timeout", "0"}, "include a\n" + heading + "timeout 0\n"},
		{"before it", "timeout 1", "timeout 5\ninclude a\n", Pair{"timeout", "5"}, "include a\n" + heading + "timeout 5\n"},
		{"after it", "timeout 1", "include a\ntimeout 5\n", Pair{"timeout", "6"}, "include a\ntimeout 6\n"},
		{"save rules", "save 1 1", "include a\n", Pair{"save", "2 2"}, "include a\n" + heading + "save \"\"\nsave 2 2\n"},
		{"a class", output + "normal 1 1 1", "include a\n", Pair{output[:len(output)-1], "normal 0 0 0"},
			"include a\n" + heading + output + "normal 0 0 0\n" + output + "replica 256mb 64mb 60\n" + output + "pubsub 32mb 8mb 60\n"},
		{"the dir that it is in", "port 1", "include a\n", Pair{"dir", "/"}, "include a\n" + heading + "dir /\n"},
		{"its renames", "rename-command get fetch", "include a\n", Pair{"timeout", "0"}, "include a\n"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			dir := formatDirective("dir", []string{inFolder(t, map[string]string{"data/a": tt.included}) + "/data"}) + "\n"
			c := loadFrom(t, writeConfig(t, dir+tt.file))
			require.NoError(t, c.Set([]Pair{tt.change}, true, nil))
			for range 2 {
				require.NoError(t, c.Rewrite(Users{}))
				assert.Equal(t, dir+tt.want, contentOf(t, c.File))
			}
			assert.Equal(t, c, loadFrom(t, c.File))
		})
	}
}

func TestAPromotionOverrulesAnIncludedReplicaof(t *testing.T) {
	c := loadFrom(t, writeConfig(t, "include "+writeConfig(t, "slaveof a 1")))
	c.ReplicaOf = Address{}
	require.NoError(t, c.Rewrite(Users{}))
	assert.Contains(t, contentOf(t, c.File), "\nreplicaof no one\n")
	assert.Equal(t, c, loadFrom(t, c.File))
}
