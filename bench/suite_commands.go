package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"gyre/bench/internal/load"
	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

const (
	commandsPipeline = 16
	longestRange     = 600
)

// commandTest is one row of the commands suite.
type commandTest struct {
	name    string
	request string
	inline  bool
	stock   stock // what the request works on, if anything
	drains  bool  // each request takes an item out of the stock
}

// commandTests returns the tests of redis-benchmark's default run, under its names, and then some more.
func commandTests() []commandTest {
	const (
		value   = " xxx"
		key     = " " + stringKey
		element = " element:" + load.Number
	)
	var (
		texts    = stock{"SET" + key + value, "DBSIZE"}
		counters = stock{"INCR counter:" + load.Number, "DBSIZE"}
		records  = stock{"HSET" + key + " a" + value + " b" + value + " c" + value, "DBSIZE"}
		list     = stock{"LPUSH mylist" + value, "LLEN mylist"}
		set      = stock{"SADD myset" + element, "SCARD myset"}
		hash     = stock{"HSET myhash" + element + value, "HLEN myhash"}
		sorted   = stock{"ZADD myzset " + load.Noise + element, "ZCARD myzset"}
	)
	lrange := func(n int) commandTest {
		return commandTest{name: fmt.Sprint("LRANGE_", n), request: fmt.Sprint("LRANGE mylist 0 ", n-1), stock: list}
	}
	return []commandTest{
		{name: "PING_INLINE", request: "PING", inline: true},
		{name: "PING_MBULK", request: "PING"},
		{name: "SET", request: texts.add, stock: texts},
		{name: "GET", request: "GET" + key, stock: texts},
		{name: "INCR", request: counters.add, stock: counters},
		{name: "LPUSH", request: list.add},
		{name: "RPUSH", request: "RPUSH mylist" + value},
		{name: "LPOP", request: "LPOP mylist", stock: list, drains: true},
		{name: "RPOP", request: "RPOP mylist", stock: list, drains: true},
		{name: "SADD", request: set.add, stock: set},
		{name: "HSET", request: hash.add, stock: hash},
		{name: "SPOP", request: "SPOP myset", stock: set, drains: true},
		{name: "ZADD", request: sorted.add, stock: sorted},
		{name: "ZPOPMIN", request: "ZPOPMIN myzset", stock: sorted, drains: true},
		lrange(100), lrange(300), lrange(500), lrange(longestRange),
		{name: "MSET (10 keys)", request: "MSET" + strings.Repeat(key+value, 10), stock: texts},

		{name: "MGET (10 keys)", request: "MGET" + strings.Repeat(key, 10), stock: texts},
		{name: "HGETALL (3 fields)", request: "HGETALL" + key, stock: records},
		{name: "ZRANGE_100", request: "ZRANGE myzset 0 99", stock: sorted},
		{name: "XADD", request: "XADD mystream * myfield" + value},
	}
}

func commandsSuite(ctx context.Context, b *bench) error {
	tests := slices.DeleteFunc(commandTests(), func(t commandTest) bool { return !b.rows.MatchString(t.name) })
	if len(tests) == 0 {
		return nil
	}
	items, turn := max(b.keys/4, longestRange), max(b.duration/3, time.Millisecond).Round(time.Millisecond)
	table := newCostTable()
	for _, test := range tests {
		err := b.withAll(ctx, func(servers []*server.Server) error {
			samples, err := commandRun{test, items, turn}.measure(ctx, b.rounds, servers)
			if err != nil {
				return err
			}
			b.plot(fmt.Sprint("Commands at pipeline ", commandsPipeline), test.name, samples)
			for i := 1; i < len(samples); i++ {
				table.Add(append([]string{test.name, servers[i].Name}, summarizeCost(samples[i], samples[0])...)...)
			}
			return nil
		})
		if err != nil {
			return fmt.Errorf("%s: %w", test.name, err)
		}
	}
	b.printSection("Commands", fmt.Sprintf("%d clients of the light load at pipeline %d, with 3-byte values and fresh servers for each test.\n"+
		"Requests pick at random among %s keys or members that exist. Pushes and XADD grow one key; pops empty one\n"+
		"of that size, which is refilled off the clock. Medians of %d rounds of at least %v. A lower CPU ratio is better.",
		speedClients, commandsPipeline, report.Count(items), b.rounds, turn), table)
	return nil
}

// commandRun is a test at a size.
type commandRun struct {
	commandTest
	items int
	turn  time.Duration
}

func (r commandRun) measure(ctx context.Context, rounds int, servers []*server.Server) ([][]sample, error) {
	if r.stock != (stock{}) && !r.drains {
		for _, s := range servers {
			if err := r.stock.put(ctx, s, r.items); err != nil {
				return nil, fmt.Errorf("%s: %w", s.Name, err)
			}
		}
	}
	return interleave(rounds, servers, func(s *server.Server) (sample, error) { return r.takeTurn(ctx, s) })
}

// takeTurn loads a server for the length of a turn. If the stock runs out sooner, that takes several loads.
func (r commandRun) takeTurn(ctx context.Context, s *server.Server) (sample, error) {
	var total sample
	var seconds float64
	for seconds < r.turn.Seconds() {
		result, err := r.loadOnce(ctx, s)
		if err != nil {
			return sample{}, err
		}
		total.requests += result.requests
		total.cpu += result.cpu
		seconds += result.seconds()
	}
	total.rate = float64(total.requests) / seconds
	return total, nil
}

func (r commandRun) loadOnce(ctx context.Context, s *server.Server) (sample, error) {
	if r.drains {
		if err := r.stock.put(ctx, s, r.items); err != nil {
			return sample{}, err
		}
	}
	result, err := withCPU(s, func() (sample, error) {
		return takeSample(ctx, s, load.Spec{
			Command: strings.Fields(r.request), Inline: r.inline, Clients: speedClients, Pipeline: commandsPipeline,
			Count: r.items, Sequential: r.drains, Duration: r.turn,
		})
	})
	if err == nil && r.drains {
		err = r.stock.expect(s, 0)
	}
	return result, err
}
