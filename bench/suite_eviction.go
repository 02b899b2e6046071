package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gyre/bench/internal/load"
	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

const (
	evictionLimit    = 64 << 20
	evictionValue    = 256 // bytes
	evictionPipeline = 16
	// freshKeys is a range so wide that nearly every SET makes a key.
	freshKeys = 1_000_000_000
)

// evictionTrial is what every server gets, under each policy.
type evictionTrial struct {
	warmUp, counted []int
	value           string
}

func evictionSuite(ctx context.Context, b *bench) error {
	policies := slices.DeleteFunc([]string{"allkeys-lru", "allkeys-lfu"}, func(p string) bool { return !b.rows.MatchString(p) })
	if len(policies) == 0 {
		return nil
	}
	limit, keys := b.scaled(evictionLimit), 2*b.keys
	requests := zipfRequests(keys, 5*b.keys/2)
	trial := evictionTrial{requests[:b.keys], requests[b.keys:], strings.Repeat("x", evictionValue)}
	table := report.NewTable(2, "policy", "server", "hit rate", "keys held", "peak MiB", "SET/s", "ratio (range)")
	for _, policy := range policies {
		err := b.withAll(ctx, func(servers []*server.Server) error {
			return trial.addRows(ctx, b, table, policy, servers)
		}, cacheArgs(limit, policy)...)
		if err != nil {
			return fmt.Errorf("%s: %w", policy, err)
		}
	}
	b.printSection("Eviction", fmt.Sprintf("maxmemory is %s MiB, and values have %d bytes. Each server gets the same GETs, %d at a time, over %s keys\n"+
		"with a Zipf exponent of %v, and a SET for each miss: %s to warm up, then %s that count. That takes\n"+
		"seconds, and Redis' LRU clock ticks once a second. Keys held and peak resident memory are read at that point.\n"+
		"Then %d clients SET new keys at pipeline %d: medians of %d rounds of %v.",
		mebibytes(limit), evictionValue, zipfPipeline, report.Count(keys), zipfExponent,
		report.Count(len(trial.warmUp)), report.Count(len(trial.counted)), speedClients, evictionPipeline, b.rounds, b.duration/2), table)
	return nil
}

func (t evictionTrial) addRows(ctx context.Context, b *bench, table *report.Table, policy string, servers []*server.Server) error {
	hits, err := interleave(1, servers, func(s *server.Server) ([]string, error) { return t.hitRate(ctx, s) })
	if err != nil {
		return err
	}
	rates, err := interleave(b.rounds, servers, func(s *server.Server) (float64, error) { return t.setRate(ctx, b, s) })
	if err != nil {
		return err
	}
	for i, s := range servers {
		table.Add(slices.Concat([]string{policy, s.Name}, hits[i][0],
			[]string{report.Count(int(report.Median(rates[i]))), report.Ratio(rates[i], rates[0])})...)
	}
	return nil
}

// hitRate returns the cells for the Zipf workload, and leaves the server full.
func (t evictionTrial) hitRate(ctx context.Context, s *server.Server) ([]string, error) {
	if _, err := readThrough(ctx, s, t.warmUp, t.value); err != nil {
		return nil, err
	}
	hits, err := readThrough(ctx, s, t.counted, t.value)
	if err != nil {
		return nil, err
	}
	state, err := inspectCache(s)
	return []string{percent(float64(hits) / float64(len(t.counted))), report.Count(state.keys), mebibytes(state.peak)}, err
}

// setRate returns the SETs a second of one round.
func (t evictionTrial) setRate(ctx context.Context, b *bench, s *server.Server) (float64, error) {
	if _, err := s.Do("CONFIG", "RESETSTAT"); err != nil {
		return 0, err
	}
	result, err := load.Run(ctx, s.Port, load.Spec{
		Command: []string{"SET", stringKey, t.value}, Clients: speedClients, Pipeline: evictionPipeline,
		Count: freshKeys, Duration: b.duration / 2,
	})
	if err != nil {
		return 0, err
	}
	_, err = inspectCache(s)
	return result.Rate(), err
}
