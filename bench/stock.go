package main

import (
	"context"
	"fmt"
	"strings"

	"gyre/bench/internal/load"
	"gyre/bench/internal/server"
)

// stock is a kind of data that a server can be filled with.
type stock struct {
	add   string // a request that adds one item
	count string // a request that counts the items
}

// put adds n items to a server that has none.
func (k stock) put(ctx context.Context, s *server.Server, n int) error {
	spec := load.Spec{Command: strings.Fields(k.add), Clients: 2, Pipeline: 64, Count: n, Sequential: true}
	if _, err := load.Run(ctx, s.Port, spec); err != nil {
		return err
	}
	return k.expect(s, n)
}

// expect fails unless the server has n items.
func (k stock) expect(s *server.Server, n int) error {
	reply, err := s.Do(strings.Fields(k.count)...)
	if err == nil && reply.Int != int64(n) {
		err = fmt.Errorf("%s gives %d, not %d", k.count, reply.Int, n)
	}
	return err
}
