package main

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"gyre/bench/internal/server"
)

func redisBenchmarkSuite(ctx context.Context, b *bench) error {
	version, err := output(ctx, "redis-benchmark", "--version")
	if err != nil {
		return err
	}
	// redis-benchmark runs for a count, not a time, so a short trial finds the count that fills -time.
	const trialBatches = 200
	batches := map[*server.Server]int{}
	return b.compare(ctx, comparison{
		title: "Speed under redis-benchmark",
		method: fmt.Sprintf("%s, with %d clients and random keys. Where the server is not busy, the client is the limit.\n"+
			"p99.9 is the next step up in the distribution that it prints.", strings.TrimSpace(version), speedClients),
		workloads: speedWorkloads(),
		prepare: func(s *server.Server, w workload) error {
			trial, err := b.redisBenchmark(ctx, s, w, trialBatches)
			batches[s] = max(int(trial.rate*b.duration.Seconds())/(w.clients*w.pipeline), trialBatches)
			return err
		},
		drive: func(s *server.Server, w workload) (sample, error) { return b.redisBenchmark(ctx, s, w, batches[s]) },
	})
}

// redisBenchmark runs a workload for a number of batches a client.
func (b *bench) redisBenchmark(ctx context.Context, s *server.Server, w workload, batches int) (sample, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute+10*b.duration)
	defer cancel()
	args := []string{
		"-h", "127.0.0.1", "-p", strconv.Itoa(s.Port), "-r", strconv.Itoa(b.keys), "-c", strconv.Itoa(w.clients),
		"-P", strconv.Itoa(w.pipeline), "-n", strconv.Itoa(batches * w.clients * w.pipeline),
	}
	text, err := output(ctx, "redis-benchmark", append(args, w.command...)...)
	if err != nil {
		return sample{}, err
	}
	return parseRedisBenchmark(text)
}

// parseRedisBenchmark reads the full report, because the CSV form stops at p99.
func parseRedisBenchmark(text string) (sample, error) {
	summary := regexp.MustCompile(`(?s)(\d+) requests completed.*throughput summary: ([\d.]+) requests` +
		`.*avg +min +p50 +p95 +p99 +max\s+\S+ +\S+ +([\d.]+) +\S+ +([\d.]+)`).FindStringSubmatch(text)
	if summary == nil {
		return sample{}, fmt.Errorf("redis-benchmark printed no summary:\n%s", text)
	}
	number := func(digits string) float64 {
		x, _ := strconv.ParseFloat(digits, 64) // the patterns match only numbers
		return x
	}
	millis := func(digits string) time.Duration { return time.Duration(math.Round(number(digits) * 1e6)) }
	s := sample{requests: int(number(summary[1])), rate: number(summary[2]), p50: millis(summary[3]), p99: millis(summary[4])}

	steps := regexp.MustCompile(`<= ([\d.]+) milliseconds \(cumulative count (\d+)\)`)
	for _, step := range steps.FindAllStringSubmatch(text, -1) {
		if wait := millis(step[1]); 1000*number(step[2]) >= 999*float64(s.requests) && (s.p999 == 0 || wait < s.p999) {
			s.p999 = wait
		}
	}
	if s.p999 == 0 {
		return sample{}, fmt.Errorf("redis-benchmark printed no latency distribution:\n%s", text)
	}
	return s, nil
}
