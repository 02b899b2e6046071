// Package proof holds end-to-end tests of Gyre among other programs: as the primary or the replica
// of a real Redis, under redis-cli and Redis Sentinel, and behind twemproxy. It has no other code.
//
//	go test ./internal/replication/proof -run Converge -commands 1000000 -seed 7
//
// A seed fixes the commands and the faults, but not their timing. With -server redis-server the
// tests run on Redis in Gyre's place, which tells a fault of Gyre's from a fault of a test's.
package proof
