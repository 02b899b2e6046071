package modulecmd_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func TestRepliesAreThoseOfARedisWithoutTheModule(t *testing.T) {
	for _, enabled := range []string{"no", "local", "yes"} {
		gyre := servertest.Start(t, "--enable-module-command", enabled).Dial()
		redis := testkit.Dial(t, testkit.StartRedis(t, "--enable-module-command", enabled).Addr)
		for _, line := range []string{
			"MODULE LIST", "MODULE LOAD ./absent.so 1", "MODULE LOADEX ./absent.so ARGS 1", "MODULE UNLOAD absent",
			"MODULE", "MODULE LOAD", "MODULE LIST all", "MODULE other",
		} {
			assert.Equal(t, redis.Line(line), gyre.Line(line), "%s with enable-module-command %s", line, enabled)
		}
	}
}
