package info

import "time"

// Turns times the turns of an event loop, without their waits. It is for the loop's goroutine.
type Turns struct {
	Total, Longest time.Duration
	// LongestCPU is the most CPU time that a turn took while TimeCPU was set. A turn that
	// ends on another thread than it began on counts with that of the whole process.
	LongestCPU time.Duration
	// TimeCPU costs a few system calls a turn, from the next turn on.
	TimeCPU bool

	began    time.Duration
	timedCPU bool // in this turn
	beganCPU threadTime
}

// threadTime is a reading of the CPU clocks of a thread and its process. Zero is no reading.
type threadTime struct {
	thread       int
	cpu, process time.Duration
}

// Begin starts a turn at a reading of a monotonic clock.
func (t *Turns) Begin(now time.Duration) {
	t.began = now
	if t.timedCPU = t.TimeCPU; t.timedCPU {
		t.beganCPU = readThreadTime()
	}
}

// End finishes the turn.
func (t *Turns) End(now time.Duration) {
	wall := now - t.began
	t.Total += wall
	t.Longest = max(t.Longest, wall)
	if t.timedCPU {
		t.LongestCPU = max(t.LongestCPU, readThreadTime().since(t.beganCPU, wall))
	}
}

// Reset zeroes the figures. A turn under way is counted whole when it ends.
func (t *Turns) Reset() { t.Total, t.Longest, t.LongestCPU = 0, 0, 0 }

func (t threadTime) since(start threadTime, wall time.Duration) time.Duration {
	switch {
	case t.thread != 0 && t.thread == start.thread:
		return min(t.cpu-start.cpu, wall)
	case t.process != 0 && start.process != 0:
		return min(t.process-start.process, wall)
	}
	return wall
}
