package main

import (
	"context"
	"fmt"

	"gyre/bench/internal/load"
	"gyre/bench/internal/server"
)

const speedClients = 50

func speedWorkloads() []workload {
	return []workload{
		{getCommand(), speedClients, 1},
		{setCommand(), speedClients, 1},
		{getCommand(), speedClients, 16},
		{setCommand(), speedClients, 16},
		{getCommand(), speedClients, 64},
	}
}

func speedSuite(ctx context.Context, b *bench) error {
	return b.compare(ctx, comparison{
		title:     "Speed under a light load",
		method:    fmt.Sprintf("%d clients on one thread, with random keys. Latency is that of a whole batch.", speedClients),
		workloads: speedWorkloads(),
		drive:     b.lightLoad(ctx),
	})
}

// lightLoad drives a server with the built-in generator.
func (b *bench) lightLoad(ctx context.Context) driver {
	return func(s *server.Server, w workload) (sample, error) {
		r, err := load.Run(ctx, s.Port, load.Spec{
			Command: w.command, Clients: w.clients, Pipeline: w.pipeline, Count: b.keys, Duration: b.duration,
		})
		if err != nil {
			return sample{}, err
		}
		if r.Nulls > 0 {
			return sample{}, fmt.Errorf("%d requests missed keys that were written", r.Nulls)
		}
		return sample{
			requests: r.Requests, rate: float64(r.Requests) / r.Elapsed.Seconds(),
			p50: r.Waits.Quantile(0.5), p99: r.Waits.Quantile(0.99), p999: r.Waits.Quantile(0.999),
		}, nil
	}
}
