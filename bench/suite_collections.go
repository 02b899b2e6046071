package main

import (
	"context"
	"fmt"

	"gyre/bench/internal/load"
	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

// collection is one row of the collections suite.
type collection struct {
	name  string
	items int
	stock stock
}

// collections returns the rows for a value of -keys.
func collections(keys int) []collection {
	const (
		member = "mem:" + load.Number
		value  = "val:" + load.Noise
		fields = "name " + value + " city " + value + " visits 42"
	)
	members, records := max(keys*2/5, 1), max(keys*3/20, 1)
	return []collection{
		{"one hash", members, stock{"HSET big " + member + " " + value, "HLEN big"}},
		{"one set", members, stock{"SADD big " + member, "SCARD big"}},
		{"one sorted set", members, stock{"ZADD big " + load.Noise + " " + member, "ZCARD big"}},
		{"three-field hashes", records, stock{"HSET " + stringKey + " " + fields, "DBSIZE"}},
		{"one list", keys, stock{"RPUSH big " + value, "LLEN big"}},
		{"one stream", keys, stock{"XADD big * " + fields, "XLEN big"}},
	}
}

// footprint is a server's memory before and after a fill.
type footprint struct{ empty, full server.Memory }

func (f footprint) growth() int { return f.full.Resident - f.empty.Resident }

func collectionsSuite(ctx context.Context, b *bench) error {
	table := report.NewTable(2, "data", "server", "items", "peak MiB", "resident MiB", "ratio", "growth/item", "ratio")
	measured := false
	for _, c := range collections(b.keys) {
		if !b.rows.MatchString(c.name) {
			continue
		}
		prints, err := measureEach(ctx, b, func(s *server.Server) (footprint, error) { return c.measure(ctx, s) })
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		for i, f := range prints {
			table.Add(c.name, b.programs[i].Name, report.Count(c.items),
				mebibytes(f.full.Peak), mebibytes(f.full.Resident), times(f.full.Resident, prints[0].full.Resident),
				each(f.growth(), c.items), times(f.growth(), prints[0].growth()))
		}
		measured = true
	}
	if measured {
		b.printSection("Memory: collections", "A fresh server for each row, filled an item at a time. Keys, members and values have 16 bytes, and\n"+
			"scores are random integers. A small hash or a stream entry holds two such values and a small integer.\n"+
			"Growth, in bytes, leaves out the empty server's memory.", table)
	}
	return nil
}

func (c collection) measure(ctx context.Context, s *server.Server) (f footprint, err error) {
	if f.empty, err = memoryAfter(ctx, s, stageRest); err != nil {
		return f, err
	}
	if err := c.stock.put(ctx, s, c.items); err != nil {
		return f, err
	}
	f.full, err = memoryAfter(ctx, s, stageRest)
	return f, err
}
