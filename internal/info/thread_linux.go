package info

import (
	"time"

	"golang.org/x/sys/unix"
)

func readThreadTime() threadTime {
	var now, all unix.Timespec
	thread := unix.Gettid()
	// The goroutine can move to another thread between any two of these calls.
	if unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) != nil || unix.Gettid() != thread {
		thread = 0
	}
	if unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &all) != nil {
		return threadTime{}
	}
	return threadTime{thread, time.Duration(now.Nano()), time.Duration(all.Nano())}
}
