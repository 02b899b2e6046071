package main

import (
	"context"
	"fmt"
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
		plotted:   true,
	})
}
