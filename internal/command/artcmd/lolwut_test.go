package artcmd_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
)

func TestEachVersionHasItsPicture(t *testing.T) {
	c := servertest.Start(t).Dial()
	pictures := map[string]bool{}
	for _, line := range []string{"LOLWUT", "LOLWUT VERSION 5 6 7", "LOLWUT VERSION -1", "LOLWUT VERSION 9223372036854775807"} {
		text := string(c.Do(strings.Fields(line)...).Text)
		assert.Regexp(t, `Redis ver\. 7\.2\.\d+\n$`, text, "client libraries look for this")
		pictures[text] = true
	}
	assert.Len(t, pictures, 4)
	assert.Equal(t, c.Line("LOLWUT"), c.Line("LOLWUT anything"))
	c.Run("LOLWUT VERSION x => -ERR value is not an integer or out of range")
}
