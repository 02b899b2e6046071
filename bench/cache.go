package main

import (
	"errors"
	"strconv"

	"gyre/bench/internal/server"
)

func cacheArgs(limit int, policy string) []string {
	return []string{"--maxmemory", strconv.Itoa(limit), "--maxmemory-policy", policy}
}

// cacheState is what a server with a memory limit has come to.
type cacheState struct {
	peak int // resident bytes
	keys int
}

// inspectCache fails unless the server has evicted keys since the last CONFIG RESETSTAT,
// since its limit was otherwise never put to the test.
func inspectCache(s *server.Server) (cacheState, error) {
	evicted, err := askNumber(s.Do, "stats", "evicted_keys")
	if err != nil {
		return cacheState{}, err
	}
	if evicted == 0 {
		return cacheState{}, errors.New("no key was evicted")
	}
	size, err := s.Do("DBSIZE")
	if err != nil {
		return cacheState{}, err
	}
	memory, err := s.Memory()
	return cacheState{memory.Peak, int(size.Int)}, err
}
