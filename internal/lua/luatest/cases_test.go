package luatest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCases(t *testing.T) {
	for name, reference := range map[string]oracle{
		"language": withLua, "string": withLua, "math": withLua,
		"random": withRedis, "cjson": withRedis, "cmsgpack": withRedis, "struct": withRedis, "bit": withRedis,
	} {
		t.Run(name, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join("testdata", name+".txt"))
			require.NoError(t, err)
			compare(t, reference, slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool {
				return line == "" || strings.HasPrefix(line, "--")
			}))
		})
	}
}
