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
	boundLimit = 256 << 20
	// boundBatch is about the most bytes in a batch, so that a wait shows a pause rather than a transfer.
	boundBatch = 64 << 10
	// itemsAtOnce is how many items a request adds to a collection. A stream takes one.
	itemsAtOnce = 8
)

// boundRow is one row of the bound suite.
type boundRow struct {
	data, policy string
	phases       []load.Spec
}

func (r boundRow) name() string { return r.data + ", " + r.policy }

func boundSuite(ctx context.Context, b *bench) error {
	rows := slices.DeleteFunc([]boundRow{
		{"strings", "allkeys-random", b.shiftingStrings()},
		{"strings", "allkeys-lru", b.shiftingStrings()},
		{"collections", "allkeys-random", b.shiftingCollections()},
	}, func(r boundRow) bool { return !b.rows.MatchString(r.name()) })
	if len(rows) == 0 {
		return nil
	}
	limit := b.scaled(boundLimit)
	table := report.NewTable(2, "test", "server", "peak MiB", "peak/limit", "keys left", "time s", "longest wait ms")
	for _, r := range rows {
		results, err := measureEach(ctx, b, func(s *server.Server) ([]string, error) { return r.measure(ctx, s, limit) },
			cacheArgs(limit, r.policy)...)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name(), err)
		}
		for _, cells := range results {
			table.Add(cells...)
		}
	}
	b.printSection("The memory bound", fmt.Sprintf("maxmemory is %s MiB, and each wave writes new keys. Strings, as keys × bytes:\n%s.\n"+
		"Hashes, sets, sorted sets, lists and streams, as keys of each type × items × bytes:\n%s.\n"+
		"The peak is the kernel's VmHWM. The wait is that of the slowest batch. One run each.",
		mebibytes(limit), describeWaves(b.stringWaves()), describeWaves(b.collectionWaves())), table)
	return nil
}

func (r boundRow) measure(ctx context.Context, s *server.Server, limit int) ([]string, error) {
	var elapsed, longest time.Duration
	for _, phase := range r.phases {
		result, err := load.Run(ctx, s.Port, phase)
		if err != nil {
			return nil, err
		}
		elapsed += result.Elapsed
		longest = max(longest, result.Waits.Max())
	}
	state, err := inspectCache(s)
	return []string{
		r.name(), s.Name, mebibytes(state.peak), times(state.peak, limit), report.Count(state.keys),
		report.Fixed(elapsed.Seconds(), 1), milliseconds(longest),
	}, err
}

// wave is a number of values of one shape.
type wave struct {
	keys  int
	items int // in each collection; zero for strings
	size  int // of a string or an item
}

func (b *bench) stringWaves() []wave {
	return []wave{{b.scaled(4_000_000), 0, 32}, {b.scaled(300_000), 0, 1000}, {b.scaled(1_500_000), 0, 200}, {b.scaled(40_000), 0, 8000}}
}

func (b *bench) collectionWaves() []wave {
	return []wave{{b.scaled(100_000), 8, 32}, {b.scaled(150), 2000, 200}, {b.scaled(15_000), 40, 60}, {b.scaled(80), 400, 2000}}
}

func describeWaves(waves []wave) string {
	texts := make([]string, len(waves))
	for i, w := range waves {
		texts[i] = report.Count(w.keys) + " × "
		if w.items > 0 {
			texts[i] += report.Count(w.items) + " × "
		}
		texts[i] += report.Count(w.size)
	}
	return strings.Join(texts, ", then ")
}

func (b *bench) shiftingStrings() (phases []load.Spec) {
	first := 0
	for _, w := range b.stringWaves() {
		phases = append(phases, w.phase(first, 1, []string{"SET", stringKey, strings.Repeat("x", w.size)}))
		first += w.keys
	}
	return phases
}

// shiftingCollections grows the collections of a wave side by side, one type after another.
func (b *bench) shiftingCollections() (phases []load.Spec) {
	first := 0
	for _, w := range b.collectionWaves() {
		for _, verb := range []string{"HSET", "SADD", "ZADD", "RPUSH", "XADD"} {
			command, items := addCommand(verb, w.size)
			phases = append(phases, w.phase(first, w.items/items, command))
			first += w.keys
		}
	}
	return phases
}

// addCommand returns a request that adds random items of a size to a collection, and how many it adds.
func addCommand(verb string, size int) (command []string, items int) {
	item := func(i int) string { return fmt.Sprintf("%s:%0*d", load.Noise, size-len(load.Noise)-1, i) }
	command = []string{verb, stringKey}
	if verb == "XADD" {
		return append(command, "*", "field", item(0)), 1
	}
	for i := range itemsAtOnce {
		switch verb {
		case "HSET":
			command = append(command, fmt.Sprint(load.Noise, ":", i))
		case "ZADD":
			command = append(command, load.Noise)
		}
		command = append(command, item(i))
	}
	return command, itemsAtOnce
}

// phase sends a command to each of the wave's keys, laps times over.
func (w wave) phase(first, laps int, command []string) load.Spec {
	return load.Spec{
		Command: command, Clients: 2, Pipeline: min(max(boundBatch/len(strings.Join(command, " ")), 1), 64),
		First: first, Count: w.keys, Sequential: true, Laps: laps,
	}
}
