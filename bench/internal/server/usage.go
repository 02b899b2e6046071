package server

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"gyre/bench/internal/sys"
)

// Memory is the resident size of a server's main process, in bytes.
type Memory struct {
	Resident int
	Peak     int // since it started
}

// Memory asks the kernel, not the server, how much memory the server holds.
func (s *Server) Memory() (Memory, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
	if err != nil {
		return Memory{}, err
	}
	return parseStatus(string(status))
}

func parseStatus(status string) (Memory, error) {
	var m Memory
	for name, size := range map[string]*int{"VmRSS": &m.Resident, "VmHWM": &m.Peak} {
		_, rest, _ := strings.Cut(status, "\n"+name+":")
		if _, err := fmt.Sscanf(rest, "%d kB", size); err != nil {
			return Memory{}, fmt.Errorf("reading %s: %w", name, err)
		}
		*size *= 1024
	}
	return m, nil
}

// Busy runs work and returns the CPU time the server used meanwhile, in all its threads and
// children. That is exact, except that a child that has exited counts in ticks of 10 ms.
func (s *Server) Busy(work func() error) (time.Duration, error) {
	before, err := s.cpuTime()
	if err != nil {
		return 0, err
	}
	if err := work(); err != nil {
		return 0, err
	}
	after, err := s.cpuTime()
	return after - before, err
}

func (s *Server) cpuTime() (time.Duration, error) {
	leader := s.cmd.Process.Pid
	total, err := sys.CPUTime(leader)
	if err != nil {
		return 0, err
	}
	entries, err := os.ReadDir("/proc")
	if err != nil {
		return 0, err
	}
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		// A process that exits during the scan reads as empty, and counts as nothing.
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		group, reaped := parseStat(string(stat))
		if group != leader {
			continue
		}
		total += reaped
		if pid != leader {
			own, _ := sys.CPUTime(pid)
			total += own
		}
	}
	return total, nil
}

// parseStat returns a process's group and the CPU time of the children it has waited for.
func parseStat(stat string) (group int, reaped time.Duration) {
	const (
		tick = 10 * time.Millisecond
		// Fields as proc_pid_stat(5) numbers them. The name before state may hold any byte.
		state, pgrp, cutime, cstime = 3, 5, 16, 17
	)
	fields := strings.Fields(stat[strings.LastIndexByte(stat, ')')+1:])
	if len(fields) <= cstime-state {
		return 0, 0
	}
	field := func(number int) int {
		n, _ := strconv.Atoi(fields[number-state])
		return n
	}
	return field(pgrp), time.Duration(field(cutime)+field(cstime)) * tick
}
