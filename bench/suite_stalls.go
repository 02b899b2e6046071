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

// stalls returns groups of stalls for a value of -keys. Those of a group share a server, and so a fill.
func stalls(keys int) [][]stall {
	many, half := 10*keys, 5*keys
	grow := func(ctx context.Context, s *server.Server) error {
		size, err := s.Do("DBSIZE")
		if err == nil && size.Int == 0 {
			_, err = fill(ctx, s, setCommand(), 0, many)
		}
		return err
	}
	return [][]stall{
		{
			{name: "growth to " + report.Count(many) + " keys", work: grow},
			{
				name: "FLUSHALL of " + report.Count(many) + " keys", work: send("FLUSHALL"), empties: true,
				prepare: func(ctx context.Context, s *server.Server) (time.Time, error) { return time.Time{}, grow(ctx, s) },
			},
		},
		{{
			name: report.Count(half) + " keys expire at once", empties: true,
			prepare: func(ctx context.Context, s *server.Server) (time.Time, error) { return fillToExpire(ctx, s, half) },
		}},
		{{
			name: "DEL of " + report.Count(half) + " members", work: send("DEL", "big"), empties: true,
			prepare: func(ctx context.Context, s *server.Server) (time.Time, error) {
				return time.Time{}, stock{"SADD big mem:" + load.Number, "SCARD big"}.put(ctx, s, half)
			},
		}},
	}
}

func send(command ...string) func(context.Context, *server.Server) error {
	return func(_ context.Context, s *server.Server) error {
		_, err := s.Do(command...)
		return err
	}
}

func stallsSuite(ctx context.Context, b *bench) error {
	others := b.keys / 2
	rows, err := b.punctualityRows(ctx, others)
	if err != nil {
		return err
	}
	for _, group := range stalls(b.keys) {
		more, err := b.stallRows(ctx, slices.DeleteFunc(group, func(st stall) bool { return !b.rows.MatchString(st.name) }))
		if err != nil {
			return err
		}
		rows = append(rows, more...)
	}
	if len(rows) == 0 {
		return nil
	}
	table := report.NewTable(2, "test", "server", "on time", "longest turn ms", "longest PING ms", "time s", "MiB before", "after")
	for _, row := range rows {
		table.Add(row...)
	}
	b.printSection("Stalls", fmt.Sprintf("Keys fall due one a millisecond among %s with distant deadlines, and are on time if a subscriber\n"+
		"hears within %v. In the other tests one client sends PING after PING; during growth it shares a CPU with the writers.\n"+
		"A turn is one of Gyre's loop, in its thread's CPU time. A removal lasts until nine tenths of the data's resident\n"+
		"memory is back; \">\" marks a server that still held it %v after it was empty. DEL is of one set. Both it and\n"+
		"FLUSHALL run with default settings, and not as UNLINK or ASYNC. One run each.",
		report.Count(others), onTime, memoryPatience), table)
	return nil
}

func (b *bench) punctualityRows(ctx context.Context, others int) ([][]string, error) {
	name := report.Count(dueKeys) + " keys fall due"
	if !b.rows.MatchString(name) {
		return nil, nil
	}
	return measureEach(ctx, b, func(s *server.Server) ([]string, error) {
		punctual, err := punctualExpiries(ctx, s, others)
		return []string{name, s.Name, report.Count(punctual), "", "", "", "", ""}, err
	})
}

func (b *bench) stallRows(ctx context.Context, group []stall) (rows [][]string, err error) {
	if len(group) == 0 {
		return nil, nil
	}
	results, err := measureEach(ctx, b, func(s *server.Server) ([]stallResult, error) { return measureStalls(ctx, s, group) },
		"--enable-debug-command", "local")
	if err != nil {
		return nil, err
	}
	for i, st := range group {
		for j, program := range b.programs {
			rows = append(rows, append([]string{st.name, program.Name, ""}, results[j][i].cells()...))
		}
	}
	return rows, nil
}

func measureStalls(ctx context.Context, s *server.Server, group []stall) ([]stallResult, error) {
	empty, err := memoryAfter(ctx, s, stageRest)
	if err != nil {
		return nil, err
	}
	results := make([]stallResult, len(group))
	for i, st := range group {
		if results[i], err = st.measure(ctx, s, empty.Resident); err != nil {
			return nil, fmt.Errorf("%s: %w", st.name, err)
		}
	}
	return results, nil
}

func (r stallResult) cells() []string {
	turn, took := "", report.Fixed(r.took.Seconds(), 2)
	if r.turn > 0 {
		turn = milliseconds(r.turn)
	}
	if r.memoryKept {
		took = ">" + took
	}
	return []string{turn, milliseconds(r.ping), took, mebibytes(r.before.Resident), mebibytes(r.after.Resident)}
}
