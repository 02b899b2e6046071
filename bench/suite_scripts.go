package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gyre/bench/internal/load"
	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

// fixedWindow takes a limit and a window in milliseconds.
const fixedWindow = `
local hits = redis.call('INCR', KEYS[1])
if hits == 1 then
  redis.call('PEXPIRE', KEYS[1], ARGV[2])
end
if hits > tonumber(ARGV[1]) then
  return 0
end
return 1`

// tokenBucket takes a capacity, and the milliseconds in which an empty bucket fills.
const tokenBucket = `
local capacity, period = tonumber(ARGV[1]), tonumber(ARGV[2])
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local state = redis.call('HMGET', KEYS[1], 'tokens', 'at')
local tokens, at = tonumber(state[1]) or capacity, tonumber(state[2]) or now
tokens = math.min(capacity, tokens + math.max(0, now - at) * capacity / period)
local allowed = 0
if tokens >= 1 then
  tokens, allowed = tokens - 1, 1
end
redis.call('HSET', KEYS[1], 'tokens', tokens, 'at', now)
redis.call('PEXPIRE', KEYS[1], period)
return allowed`

// limiter is a script that lets a key have so many requests in a period. It returns 1 to allow one, or 0.
type limiter struct {
	name, source string
}

func limiters() []limiter {
	return []limiter{{"fixed window", fixedWindow}, {"token bucket", tokenBucket}}
}

func scriptsSuite(ctx context.Context, b *bench) error {
	keys, turn := max(b.keys/100, 1), max(b.duration/2, time.Millisecond)
	table := newCostTable()
	measured := false
	for _, l := range limiters() {
		for _, pipeline := range []int{1, 16} {
			name := fmt.Sprintf("%s P%d", l.name, pipeline)
			if !b.rows.MatchString(name) {
				continue
			}
			measured = true
			spec := load.Spec{Clients: speedClients, Pipeline: pipeline, Count: keys, Duration: turn}
			err := b.withAll(ctx, func(servers []*server.Server) error {
				samples, err := interleave(b.rounds, servers, func(s *server.Server) (sample, error) { return l.takeTurn(ctx, s, spec) })
				for i := range samples {
					table.Add(slices.Concat([]string{name, servers[i].Name}, summarizeCost(samples[i], samples[0]))...)
				}
				return err
			})
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	if measured {
		b.printSection("Scripts", fmt.Sprintf("Rate limiters by EVALSHA, from %d clients of the light load, on %s random keys. The fixed window is INCR,\n"+
			"with PEXPIRE on a new key. The token bucket is TIME, HMGET, arithmetic, HSET and PEXPIRE. P is the pipeline depth.\n"+
			"Medians of %d rounds of %v. A lower CPU ratio is better.", speedClients, report.Count(keys), b.rounds, turn), table)
	}
	return nil
}

// takeTurn empties a server and applies a load of calls, which allow each key 100 requests a minute.
func (l limiter) takeTurn(ctx context.Context, s *server.Server, spec load.Spec) (sample, error) {
	sha, err := l.install(s)
	if err != nil {
		return sample{}, err
	}
	spec.Command = []string{"EVALSHA", sha, "1", "rate:" + load.Number, "100", "60000"}
	return withCPU(s, func() (sample, error) { return takeSample(ctx, s, spec) })
}

// install empties a server, loads the script and returns its digest. Since the load does not read
// what replies say, this is where the script is seen to limit.
func (l limiter) install(s *server.Server) (sha string, err error) {
	if _, err := s.Do("FLUSHALL"); err != nil {
		return "", err
	}
	reply, err := s.Do("SCRIPT", "LOAD", l.source)
	if err != nil {
		return "", err
	}
	sha = string(reply.Text)
	for i, want := range []int64{1, 1, 0} {
		reply, err := s.Do("EVALSHA", sha, "1", "probe", "2", "3600000")
		if err != nil {
			return "", err
		}
		if reply.Int != want {
			return "", fmt.Errorf("with a limit of 2, request %d gives %d, not %d", i+1, reply.Int, want)
		}
	}
	return sha, nil
}
