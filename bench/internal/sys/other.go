//go:build !linux

package sys

import (
	"errors"
	"os/exec"
	"time"
)

var errLinuxOnly = errors.New("the benchmarks run only on Linux: they need epoll, CPU affinity and /proc")

// Poller needs Linux.
type Poller struct{}

// NewPoller needs Linux.
func NewPoller() (*Poller, error) { return nil, errLinuxOnly }

// Close does nothing.
func (*Poller) Close() {}

// Dial needs Linux.
func (*Poller) Dial(int) error { return errLinuxOnly }

// Wait needs Linux.
func (*Poller) Wait(time.Duration) ([]int, error) { return nil, errLinuxOnly }

// Read needs Linux.
func (*Poller) Read(int, []byte) (int, error) { return 0, errLinuxOnly }

// Discard needs Linux.
func (*Poller) Discard(int, int) (int, error) { return 0, errLinuxOnly }

// Write needs Linux.
func (*Poller) Write(int, []byte) (int, error) { return 0, errLinuxOnly }

// AllowedCPUs needs Linux.
func AllowedCPUs() ([]int, error) { return nil, errLinuxOnly }

// PinSelf needs Linux.
func PinSelf(int) error { return errLinuxOnly }

// StartPinned needs Linux.
func StartPinned(*exec.Cmd, int) (<-chan struct{}, error) { return nil, errLinuxOnly }

// KillGroup needs Linux.
func KillGroup(int) error { return errLinuxOnly }

// SuspendGroup needs Linux.
func SuspendGroup(int) error { return errLinuxOnly }

// ResumeGroup needs Linux.
func ResumeGroup(int) error { return errLinuxOnly }

// CPUTime needs Linux.
func CPUTime(int) (time.Duration, error) { return 0, errLinuxOnly }
