package server_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

func TestTurnsAreTimedUntilReset(t *testing.T) {
	c := servertest.Start(t).Dial()
	debug := func(field string) int {
		_, rest, _ := strings.Cut(string(c.Do("INFO", "debug").Text), field+":")
		value, _, _ := strings.Cut(rest, "\r")
		n, err := strconv.Atoi(value)
		require.NoError(t, err, field)
		return n
	}
	assert.NotContains(t, string(c.Do("INFO").Text), "eventloop_duration_max")
	assert.NotContains(t, string(c.Do("INFO", "debug").Text), "eventloop_cpu_max")

	c.Run("DEBUG TIME-TURNS 1 => +OK\nDEBUG SLEEP 0.2 => +OK")
	cpu, longest := debug("eventloop_cpu_max"), debug("eventloop_duration_max")
	assert.GreaterOrEqual(t, longest, 200_000)
	assert.Positive(t, cpu)
	assert.LessOrEqual(t, cpu, longest)
	assert.GreaterOrEqual(t, infoNumber(t, c, "eventloop_duration_sum"), longest)

	c.Run("CONFIG RESETSTAT => +OK")
	assert.Less(t, debug("eventloop_duration_max"), longest)
	assert.Less(t, infoNumber(t, c, "eventloop_duration_sum"), longest)
}
