package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"gyre/bench/internal/server"
)

const steadyBatch = 100

// writeSteadily SETs random keys of the data set at a rate a second until ctx ends, and returns the rate
// it reached. Unlike a closed loop, it gives a fast server no more to do than a slow one.
func writeSteadily(ctx context.Context, s *server.Server, keys, rate int) (int, error) {
	conn, err := s.Dial()
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	command, start := setCommand(), time.Now()
	for sent := steadyBatch; ; sent += steadyBatch {
		for range steadyBatch {
			command[1] = fmt.Sprintf("key:%012d", rand.IntN(keys))
			conn.Queue(command...)
		}
		for range steadyBatch {
			if _, err := conn.Receive(); err != nil {
				return 0, err
			}
		}
		due := start.Add(time.Duration(sent) * time.Second / time.Duration(rate))
		select {
		case <-ctx.Done():
			return int(float64(sent) / time.Since(start).Seconds()), nil
		case <-time.After(time.Until(due)):
		}
	}
}
