package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

// aofRow is one row of the aof suite.
type aofRow struct {
	fsync    string
	pipeline int
}

func (r aofRow) name() string { return fmt.Sprintf("SET P%d %s", r.pipeline, r.fsync) }

// aofTurn is one server's turn in one round.
type aofTurn struct {
	sample
	rewrites int // begun in it
}

func aofSuite(ctx context.Context, b *bench) error {
	rows := slices.DeleteFunc([]aofRow{{"everysec", 16}, {"always", 1}, {"always", 16}},
		func(r aofRow) bool { return !b.rows.MatchString(r.name()) })
	if len(rows) == 0 {
		return nil
	}
	fileSystem, err := diskFileSystem(b.folder)
	if err != nil {
		return err
	}
	table := report.NewTable(2, "test", "server", "requests/s", "ratio", "ratio by round (range)", "p99 µs", "rewrites")
	for _, row := range rows {
		turns, err := row.measure(ctx, b)
		if err != nil {
			return fmt.Errorf("%s: %w", row.name(), err)
		}
		for i, program := range b.programs {
			table.Add(append([]string{row.name(), program.Name}, summarizeAOF(turns[i], turns[0])...)...)
		}
	}
	b.printSection("Append-only file", fmt.Sprintf("%d clients SET random keys among %s %s. The files are on %s.\n"+
		"P is the pipeline depth, followed by appendfsync. Rewrite settings are the defaults. %d rounds of %v; between its turns\n"+
		"a server is suspended, so a rewrite runs only under its own load. Requests/s is the mean, since a median would\n"+
		"leave out the rounds with rewrites; the ratio by round and p99, that of a whole batch, are medians.",
		speedClients, report.Count(b.keys), stringShape, fileSystem, b.rounds, b.duration), table)
	return nil
}

// measure returns the turns of fresh servers, by server and round.
func (r aofRow) measure(ctx context.Context, b *bench) (turns [][]aofTurn, err error) {
	err = b.withAll(ctx, func(servers []*server.Server) (err error) {
		for _, s := range servers {
			if err := r.prepare(ctx, s, b.keys); err != nil {
				return fmt.Errorf("%s: %w", s.Name, err)
			}
		}
		turns, err = interleave(b.rounds, servers, func(s *server.Server) (aofTurn, error) { return r.turn(s, b.lightLoad(ctx)) })
		return err
	}, "--appendonly", "yes", "--appendfsync", "everysec")
	return turns, err
}

// prepare fills a server and leaves it suspended. The row's policy is set last, to keep the fill short.
func (r aofRow) prepare(ctx context.Context, s *server.Server, keys int) error {
	if _, err := fill(ctx, s, setCommand(), 0, keys); err != nil {
		return err
	}
	if _, err := awaitBackground(ctx, s, "aof_rewrite_in_progress"); err != nil {
		return err
	}
	if _, err := s.Do("CONFIG", "SET", "appendfsync", r.fsync); err != nil {
		return err
	}
	return s.Suspend()
}

func (r aofRow) turn(s *server.Server, drive driver) (aofTurn, error) {
	if err := s.Resume(); err != nil {
		return aofTurn{}, err
	}
	before, err := aofRewrites(s)
	if err != nil {
		return aofTurn{}, err
	}
	result, err := drive(s, workload{setCommand(), speedClients, r.pipeline})
	if err != nil {
		return aofTurn{}, err
	}
	after, err := aofRewrites(s)
	return aofTurn{result, after - before}, errors.Join(err, s.Suspend())
}

// aofRewrites returns how many rewrites a server has begun. It fails unless the log is on and in order.
func aofRewrites(s *server.Server) (int, error) {
	status, err := askInfo(s.Do, "persistence")
	if err != nil {
		return 0, err
	}
	if err := status.expect("aof_enabled:1", "aof_last_write_status:ok", "aof_last_bgrewrite_status:ok"); err != nil {
		return 0, err
	}
	rewrites, err := strconv.Atoi(status.field("aof_rewrites"))
	if err != nil {
		return 0, fmt.Errorf("reading aof_rewrites: %w", err)
	}
	return rewrites, nil
}

// summarizeAOF returns the numeric cells for one server's rounds.
func summarizeAOF(turns, baseline []aofTurn) []string {
	rewrites := 0
	for _, t := range turns {
		rewrites += t.rewrites
	}
	return []string{
		report.Count(meanRate(turns)), times(meanRate(turns), meanRate(baseline)),
		ratio(turns, baseline, aofTurn.perSecond).String(),
		report.Fixed(1e6*median(turns, aofTurn.tail), 0),
		strconv.Itoa(rewrites),
	}
}

// meanRate divides all of the requests by all of the time, so that a turn drawn out by a stall weighs more.
func meanRate(turns []aofTurn) int {
	var requests, seconds float64
	for _, t := range turns {
		requests += float64(t.requests)
		seconds += t.seconds()
	}
	return int(requests / seconds)
}
