// Package soak has only a test. It runs a gyre-server and its replica as processes, on Linux,
// under a mix of everything that they do, and looks for what only time shows: a replica or an
// AOF that drifts from the primary, and memory, threads or descriptors that are never given back.
//
//	go test ./internal/soak -v -timeout 0 -duration 20m
//
// The names of keys, channels, scripts and clients keep changing, so that whatever a server
// keeps by mistake piles up. The test rests for as long as it works, so it takes about half a core.
package soak
