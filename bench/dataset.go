package main

import (
	"context"
	"fmt"
	"strings"

	"gyre/bench/internal/load"
	"gyre/bench/internal/server"
)

// The data set that the suites share.
const (
	stringKey   = "key:" + load.Number
	valueSize   = 32
	stringShape = "keys of 16 bytes with 32-byte values"
)

func getCommand() []string { return []string{"GET", stringKey} }

func setCommand(options ...string) []string {
	return append([]string{"SET", stringKey, strings.Repeat("x", valueSize)}, options...)
}

// distantSet gives its key a deadline that no run reaches.
func distantSet() []string { return setCommand("EX", "86400") }

// fill grows a server from have keys to want, with a command that creates one key.
// The clients are few, so that a batch's wait shows the server's pauses rather than a queue.
func fill(ctx context.Context, s *server.Server, command []string, have, want int) (*load.Result, error) {
	result, err := load.Run(ctx, s.Port, load.Spec{
		Command: command, Clients: 2, Pipeline: 64, First: have, Count: want - have, Sequential: true,
	})
	if err != nil {
		return nil, err
	}
	return result, expectKeys(s, want)
}

func expectKeys(s *server.Server, n int) error { return stock{count: "DBSIZE"}.expect(s, n) }

// fillAll fills each of some empty servers.
func fillAll(ctx context.Context, servers []*server.Server, command []string, keys int) error {
	for _, s := range servers {
		if _, err := fill(ctx, s, command, 0, keys); err != nil {
			return fmt.Errorf("%s: %w", s.Name, err)
		}
	}
	return nil
}
