package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/bench/internal/load"
)

func TestLimitersLeaveAnExpiringKeyForEachCaller(t *testing.T) {
	_, _, s := startRedis(t)
	for _, l := range limiters() {
		result, err := l.takeTurn(t.Context(), s, load.Spec{Clients: 2, Pipeline: 16, Count: 40, Sequential: true})
		require.NoError(t, err, l.name)
		assert.Equal(t, 40, result.requests, l.name)
		info, err := s.Do("INFO", "keyspace")
		require.NoError(t, err)
		assert.Contains(t, string(info.Text), "keys=41,expires=41", "%s: the callers and the probe", l.name)
	}
}

func TestLimiterMustLimit(t *testing.T) {
	_, _, s := startRedis(t)
	_, err := limiter{source: "return 1"}.install(s)
	assert.EqualError(t, err, "with a limit of 2, request 3 gives 1, not 0")
}
