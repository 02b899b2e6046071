package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/bench/internal/load"
)

func TestZipfRequestsRepeatAndFavorLowRanks(t *testing.T) {
	requests := zipfRequests(100, 50_000)
	assert.Equal(t, requests, zipfRequests(100, 50_000))
	var counts [100]float64
	for _, rank := range requests {
		counts[rank]++
	}
	assert.InEpsilon(t, 10, counts[0]/counts[9], 0.15)
}

func TestOnlyFirstReadsMissWithoutALimit(t *testing.T) {
	_, _, s := startRedis(t)
	hits, err := readThrough(t.Context(), s, []int{1, 2}, "x")
	require.NoError(t, err)
	assert.Zero(t, hits)
	hits, err = readThrough(t.Context(), s, []int{1, 2, 3, 1}, "x")
	require.NoError(t, err)
	assert.Equal(t, 3, hits)

	_, err = inspectCache(s)
	assert.EqualError(t, err, "no key was evicted")
}

func TestCollectionsGrowLapByLap(t *testing.T) {
	_, _, s := startRedis(t)
	w := wave{keys: 50, items: 40, size: 60}
	for i, verbs := range [][2]string{{"HSET", "HLEN"}, {"SADD", "SCARD"}, {"ZADD", "ZCARD"}, {"RPUSH", "LLEN"}, {"XADD", "XLEN"}} {
		command, items := addCommand(verbs[0], w.size)
		assert.Len(t, command[len(command)-1], w.size)
		_, err := load.Run(t.Context(), s.Port, w.phase(i*w.keys, w.items/items, command))
		require.NoError(t, err)
		length, err := s.Do(verbs[1], zipfKey(i*w.keys))
		require.NoError(t, err)
		assert.InDelta(t, w.items, length.Int, 5, "random members can repeat, in %s", verbs[0])
	}
	assert.NoError(t, stock{count: "DBSIZE"}.expect(s, 5*w.keys))
}
