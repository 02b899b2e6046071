package difftest

import (
	"flag"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

var (
	commandsFlag = flag.Int("commands", 40_000, "how many commands to send in each protocol; the tests of files scale with it")
	seedFlag     = flag.Uint64("seed", 1, "seed of the RESP2 sequence; RESP3 uses the next")
	familiesFlag = flag.String("families", "", "families of commands to send, separated by commas (default all)")
)

func chosenFamilies() []string { return strings.Fields(strings.ReplaceAll(*familiesFlag, ",", " ")) }

func TestGyreAgreesWithRedis(t *testing.T) {
	for i, protocol := range []string{"2", "3"} {
		t.Run("RESP"+protocol, func(t *testing.T) {
			t.Parallel()
			g, err := NewGenerator(*seedFlag+uint64(i), chosenFamilies()...)
			require.NoError(t, err)
			c := newComparison(t, g, testkit.StartRedis(t).Addr, servertest.Start(t).Addr, protocol)
			if err := c.run(*commandsFlag); err != nil {
				t.Fatalf("with -seed %d -families %q: %v", *seedFlag, *familiesFlag, err)
			}
		})
	}
}
