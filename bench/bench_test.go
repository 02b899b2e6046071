package main

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/bench/internal/server"
)

func TestOptionsNameServers(t *testing.T) {
	o, err := parseOptions([]string{"-server", "/opt/valkey", "-server", `old=./redis --x "a b=c"`, "-suite", "memory"})
	require.NoError(t, err)
	assert.Equal(t, []server.Program{
		{Name: "valkey", Path: "/opt/valkey", Args: []string{}},
		{Name: "old", Path: "./redis", Args: []string{"--x", "a b=c"}},
	}, o.others)
	require.Len(t, o.suites, 1)
	assert.Equal(t, "memory", o.suites[0].name)
}

func TestBadOptionsAreRefused(t *testing.T) {
	for args, want := range map[string]string{
		"-suite=speed,x": `no suite is named "x"`, "-run=(": "missing closing", "-rounds=0": "must be positive",
		"-server=": "no program", `-gyre-args="`: "unbalanced quotes", "speed": "unexpected argument",
	} {
		_, err := parseOptions([]string{args})
		assert.ErrorContains(t, err, want, args)
	}
}

func TestRoundsRotate(t *testing.T) {
	var order strings.Builder
	results, err := interleave(3, []*server.Server{{Name: "a"}, {Name: "b"}, {Name: "c"}}, func(s *server.Server) (int, error) {
		order.WriteString(s.Name)
		return order.Len(), nil
	})
	require.NoError(t, err)
	assert.Equal(t, "abcbcacab", order.String())
	assert.Equal(t, [][]int{{1, 6, 8}, {2, 4, 9}, {3, 5, 7}}, results)
}

func TestSummaryUnits(t *testing.T) {
	const ms = time.Millisecond
	s := sample{requests: 2000, rate: 4000, cpu: 250 * ms, p50: ms, p99: 2 * ms, p999: 3 * ms}
	assert.Equal(t, []string{"4,000", "2.00x (2.00-2.00)", "125.000", "50%", "1000", "2000", "0.40x (0.40-0.40)", "3000"},
		summarize([]sample{s}, []sample{{rate: 2000, p99: 5 * ms}}))
}

func TestParseRedisBenchmark(t *testing.T) {
	s, err := parseRedisBenchmark(`  10000 requests completed in 0.10 seconds
99.805% <= 0.903 milliseconds (cumulative count 9989)
99.951% <= 1.511 milliseconds (cumulative count 9996)
99.900% <= 1.103 milliseconds (cumulative count 9990)
100.000% <= 2.103 milliseconds (cumulative count 10000)
  throughput summary: 99009.90 requests per second
  latency summary (msec):
          avg       min       p50       p95       p99       max
        0.300     0.100     0.255     0.400     0.711     2.103`)
	require.NoError(t, err)
	const us = time.Microsecond
	assert.Equal(t, sample{requests: 10000, rate: 99009.9, p50: 255 * us, p99: 711 * us, p999: 1103 * us}, s)

	_, err = parseRedisBenchmark("Connection refused")
	assert.ErrorContains(t, err, "Connection refused")
}

func TestCostIsARatioToTheBaseline(t *testing.T) {
	s, baseline := sample{requests: 2000, rate: 4000, cpu: time.Second / 4}, sample{requests: 1000, rate: 2000, cpu: time.Second / 2}
	assert.Equal(t, []string{"4,000", "2.00x (2.00-2.00)", "125.000", "0.25x (0.25-0.25)", "50%"},
		summarizeCost([]sample{s}, []sample{baseline}))
}

func TestAOFRateWeighsTurnsByTheirLength(t *testing.T) {
	turns := []aofTurn{
		{sample{requests: 6000, rate: 6000, p99: time.Millisecond}, 0},
		{sample{requests: 2000, rate: 2000.0 / 3, p99: 3 * time.Millisecond}, 1},
	}
	steady := aofTurn{sample: sample{requests: 1000, rate: 1000}}
	assert.Equal(t, []string{"2,000", "2.00x", "3.33x (0.67-6.00)", "2000", "1"}, summarizeAOF(turns, []aofTurn{steady, steady}))
}

func TestUnpipelinedRowsAreChosenByName(t *testing.T) {
	rows := func(args ...string) (names []string, largest int) {
		o, err := parseOptions(args)
		require.NoError(t, err)
		b := bench{options: o}
		for _, v := range b.valueSets() {
			for _, row := range b.unpipelinedRows(v) {
				names, largest = append(names, row.name), max(largest, row.spec.Count*v.size)
			}
		}
		return names, largest
	}
	names, largest := rows()
	assert.Len(t, names, 18)
	assert.Equal(t, 204_800_000, largest)
	names, _ = rows("-run", "GET 1KB c50|100KB c1$")
	assert.Equal(t, []string{"GET 1KB c50", "GET 100KB c1", "SET 100KB c1"}, names)
}

func TestUnpipelinedRatiosPairTheRounds(t *testing.T) {
	assert.Equal(t, []string{"3,000", "2,500", "1.50x (1.00-2.00)", "0.75x (0.50-1.00)"}, summarizeUnpipelined(
		[]sample{{rate: 2000, p99: 1}, {rate: 4000, p99: 8}}, []sample{{rate: 1000, p99: 2}, {rate: 4000, p99: 8}}))
}
