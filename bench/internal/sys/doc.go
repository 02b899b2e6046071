// Package sys holds the Linux system calls that the benchmarks need: epoll, CPU affinity and
// the CPU clocks of other processes. Elsewhere it compiles, and every call fails.
package sys
