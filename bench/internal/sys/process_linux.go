package sys

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// AllowedCPUs returns the CPUs that the caller may run on, in order.
func AllowedCPUs() ([]int, error) {
	var set unix.CPUSet
	if err := unix.SchedGetaffinity(0, &set); err != nil {
		return nil, os.NewSyscallError("sched_getaffinity", err)
	}
	var cpus []int
	for cpu := 0; len(cpus) < set.Count(); cpu++ {
		if set.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus, nil
}

// PinSelf confines this process to one CPU. Later threads and children inherit that.
func PinSelf(cpu int) error {
	threads, err := os.ReadDir("/proc/self/task")
	if err != nil {
		return err
	}
	for _, thread := range threads {
		id, err := strconv.Atoi(thread.Name())
		if err != nil {
			return err
		}
		if err := pinThread(id, cpu); err != nil && !errors.Is(err, unix.ESRCH) {
			return err
		}
	}
	return nil
}

func pinThread(id, cpu int) error {
	var set unix.CPUSet
	set.Set(cpu)
	if err := unix.SchedSetaffinity(id, &set); err != nil {
		return fmt.Errorf("pinning to CPU %d: %w", cpu, err)
	}
	return nil
}

// StartPinned starts cmd in a process group of its own, confined to one CPU from its first
// instruction. It is killed if this process dies. The channel is closed once it has exited.
func StartPinned(cmd *exec.Cmd, cpu int) (<-chan struct{}, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	started, exited := make(chan error), make(chan struct{})
	go func() {
		// The child inherits this thread's affinity and dies with this thread.
		// It stays locked, so that the runtime discards it instead of reusing it.
		runtime.LockOSThread()
		defer close(exited)
		err := pinThread(0, cpu)
		if err == nil {
			err = cmd.Start()
		}
		started <- err
		if err == nil {
			_ = cmd.Wait() // the outcome is in cmd.ProcessState
		}
	}()
	return exited, <-started
}

// KillGroup kills a process from [StartPinned] and its descendants.
func KillGroup(pid int) error { return unix.Kill(-pid, unix.SIGKILL) }

// SuspendGroup stops a process from [StartPinned] and its descendants.
func SuspendGroup(pid int) error { return unix.Kill(-pid, unix.SIGSTOP) }

// ResumeGroup undoes [SuspendGroup].
func ResumeGroup(pid int) error { return unix.Kill(-pid, unix.SIGCONT) }

// CPUTime returns the CPU time used by all threads of a process, to the nanosecond.
func CPUTime(pid int) (time.Duration, error) {
	const schedulerClock = 2 // the id below is the one clock_getcpuclockid(3) returns
	var now unix.Timespec
	err := unix.ClockGettime(int32(^pid<<3|schedulerClock), &now)
	return time.Duration(now.Nano()), os.NewSyscallError("clock_gettime", err)
}
