package server

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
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
	resident, residentErr := parseSize(status, "VmRSS")
	peak, peakErr := parseSize(status, "VmHWM")
	return Memory{resident, peak}, errors.Join(residentErr, peakErr)
}

// parseSize returns, in bytes, a line of a file in /proc such as "VmRSS: 20 kB".
func parseSize(text, name string) (int, error) {
	var kibibytes int
	_, rest, _ := strings.Cut(text, "\n"+name+":")
	if _, err := fmt.Sscanf(rest, "%d kB", &kibibytes); err != nil {
		return 0, fmt.Errorf("reading %s: %w", name, err)
	}
	return kibibytes << 10, nil
}

// Proportional sums the proportional set sizes of the server and its children, in bytes, so that
// a page they share counts once. The kernel walks and locks their page tables to answer, which
// can stall both the server and the caller for milliseconds.
func (s *Server) Proportional() (int, error) {
	children, _, err := s.family()
	if err != nil {
		return 0, err
	}
	// The parent is read first: a child that exits in between hands its share over to it,
	// and in the other order that share would count twice.
	total, err := proportional(s.cmd.Process.Pid)
	if err != nil {
		return 0, err
	}
	for _, pid := range children {
		size, err := proportional(pid)
		if exited := errors.Is(err, syscall.ESRCH) || errors.Is(err, os.ErrNotExist); err != nil && !exited {
			return 0, err
		}
		total += size
	}
	return total, nil
}

func proportional(pid int) (int, error) {
	rollup, err := os.ReadFile(fmt.Sprintf("/proc/%d/smaps_rollup", pid))
	if err != nil {
		return 0, err
	}
	return parseSize(string(rollup), "Pss")
}

// Busy runs work and returns the CPU time the server used meanwhile, in all its threads and
// children. That is exact, except that a child that has exited counts in ticks of 10 ms.
func (s *Server) Busy(work func() error) (time.Duration, error) {
	before, err := s.CPUTime()
	if err != nil {
		return 0, err
	}
	if err := work(); err != nil {
		return 0, err
	}
	after, err := s.CPUTime()
	return after - before, err
}

// CPUTime returns all that the server has used, counted as by [Server.Busy].
func (s *Server) CPUTime() (time.Duration, error) {
	leader := s.cmd.Process.Pid
	total, err := sys.CPUTime(leader)
	if err != nil {
		return 0, err
	}
	children, reaped, err := s.family()
	for _, pid := range children {
		own, _ := sys.CPUTime(pid) // one that has just exited counts as nothing
		total += own
	}
	return total + reaped, err
}

// family returns the server's living descendants, and the CPU time of those that were waited for.
func (s *Server) family() (children []int, reaped time.Duration, err error) {
	leader := s.cmd.Process.Pid
	entries, err := os.ReadDir("/proc")
	if err != nil {
		return nil, 0, err
	}
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		// A process that exits during the scan reads as empty, and counts as nothing.
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		group, cpu := parseStat(string(stat))
		if group != leader {
			continue
		}
		reaped += cpu
		if pid != leader {
			children = append(children, pid)
		}
	}
	return children, reaped, nil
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
