package testkit

import "syscall"

// childAttributes makes a server die with the test process, even if that crashes or times out.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
