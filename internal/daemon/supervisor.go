package daemon

import (
	"io"
	"net"
	"os"
	"syscall"
	"time"
)

// supervisor is in the words of the setting.
type supervisor string

const (
	nobody  supervisor = "no"
	systemd supervisor = "systemd"
	upstart supervisor = "upstart"
)

// variable names what the supervisor puts into the environment.
func (s supervisor) variable() string {
	if s == upstart {
		return "UPSTART_JOB"
	}
	return "NOTIFY_SOCKET"
}

// findSupervisor returns the one that the setting allows and that is there.
func findSupervisor(setting string) supervisor {
	for _, s := range []supervisor{upstart, systemd} {
		if (setting == "auto" || setting == string(s)) && os.Getenv(s.variable()) != "" {
			return s
		}
	}
	return nobody
}

// notifySystemd speaks the protocol of sd_notify. Package net knows that a
// leading @ is the abstract namespace.
func notifySystemd(state string) error {
	conn, err := net.Dial("unixgram", os.Getenv(systemd.variable()))
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(time.Second)); err != nil {
		return err
	}
	_, err = io.WriteString(conn, state)
	return err
}

// stopForUpstart is the sign of readiness for "expect stop". Upstart answers with SIGCONT.
func stopForUpstart() {
	_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP) // A process may always signal itself.
}
