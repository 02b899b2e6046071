package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gyre/bench/internal/server"
)

const (
	zipfExponent = 0.99 // as in YCSB; rand.Zipf needs one above 1
	zipfPipeline = 64
)

// zipfRequests returns n keys, named by rank, from a Zipf distribution. They are the same every time.
func zipfRequests(keys, n int) []int {
	cumulative, total := make([]float64, keys), 0.0
	for rank := range cumulative {
		total += math.Pow(float64(rank+1), -zipfExponent)
		cumulative[rank] = total
	}
	random := rand.New(rand.NewPCG(1, 2))
	requests := make([]int, n)
	for i := range requests {
		requests[i], _ = slices.BinarySearch(cumulative, total*random.Float64())
	}
	return requests
}

// readThrough GETs each key, SETs those that miss once their batch is answered, and counts the hits.
func readThrough(ctx context.Context, s *server.Server, requests []int, value string) (hits int, err error) {
	conn, err := s.Dial()
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	for batch := range slices.Chunk(requests, zipfPipeline) {
		missed, err := getAll(conn, batch)
		if err != nil {
			return 0, err
		}
		hits += len(batch) - len(missed)
		for _, rank := range missed {
			conn.Queue("SET", zipfKey(rank), value)
		}
		for range missed {
			if _, err := conn.Receive(); err != nil {
				return 0, fmt.Errorf("SET: %w", err)
			}
		}
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
	}
	return hits, nil
}

func getAll(conn *server.Conn, ranks []int) (missed []int, err error) {
	for _, rank := range ranks {
		conn.Queue("GET", zipfKey(rank))
	}
	for _, rank := range ranks {
		reply, err := conn.Receive()
		if err != nil {
			return nil, fmt.Errorf("GET: %w", err)
		}
		if len(reply.Text) == 0 {
			missed = append(missed, rank)
		}
	}
	return missed, nil
}

func zipfKey(rank int) string { return fmt.Sprintf("key:%012d", rank) }
