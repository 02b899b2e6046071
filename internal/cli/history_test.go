package cli

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/peterh/liner"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestHistoryHoldsNoPassword(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	h := openHistory(path)
	defer h.close()
	for _, line := range []string{
		"AUTH pw", "2 auth ann pw", `"\x61uth" pw`, `auth "pw`,
		"hello 3 setname x auth ann pw",
		"migrate host 1 key 0 5 auth2 ann pw",
		"acl setuser ann >pw",
		"config set maxmemory 1 requirepass pw", "config set masterauth pw", "config set tls-key-file-pass pw",
		"sentinel set main auth-pass pw", "sentinel config set sentinel-pass pw",
		"set url redis://ann:pw@host",
		" ", "get author:1",
	} {
		require.NoError(t, h.add(line))
	}
	saved, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "get author:1\n", string(saved))
}

func TestHistoryKeepsItsNewestLines(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	h := openHistory(path)
	var lines []string
	for i := range liner.HistoryLimit + 5 {
		lines = append(lines, "get "+strconv.Itoa(i))
		require.NoError(t, h.add(lines[i]))
	}
	h.close()
	for range 2 { // the second reads what the first has cut
		h = openHistory(path)
		h.close()
		assert.Equal(t, lines[5:], h.lines)
	}
}
