package cli

import (
	"bufio"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/resp"
)

// The comparison with a real redis-cli, in cmd/gyre-cli, leaves these out: 7.0 lacks them, or every version does.
func TestRESP3Forms(t *testing.T) {
	for wire, want := range map[string]string{
		"%2 +a *2 :1 :2 +b *1 :3":  "1# a => \n   1) (integer) 1\n   2) (integer) 2\n2# b => 1) (integer) 3\n",
		"*1 %1 +a %1 +b ~2 +c +d":  "1) 1# a => \n      1# b => \n         1~ c\n         2~ d\n",
		"(12345678901234567890123": "(big number) 12345678901234567890123\n",
		"|1 +ttl :5 +value":        "value\n",
		"!4 OOPS":                  "(error) OOPS\n",
		"=1 x":                     "\n",
		">2 +invalidate *2 +a +b":  "-> invalidate: 'a', 'b'\n",
		">2 +invalidate _":         "1) invalidate\n2) (nil)\n",
	} {
		v, err := resp.ReadValue(bufio.NewReader(strings.NewReader(strings.ReplaceAll(wire+" ", " ", "\r\n"))))
		require.NoError(t, err, wire)
		assert.Equal(t, want, string(new(Options).formatPush(v)), wire)
	}
}
