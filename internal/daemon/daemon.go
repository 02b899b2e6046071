// Package daemon is the server's manners as a Unix process: going into the
// background, the pid file, telling a supervisor how it is doing, and its
// standing with the out-of-memory killer.
//
// All of it acts on the whole process, and belongs to one goroutine at a time.
package daemon

import (
	"cmp"
	"fmt"
	"os"

	"gyre/internal/config"
	"gyre/internal/logging"
)

const defaultPIDFile = "/var/run/redis.pid"

// Service is a server as the system around it sees it. Call Listening, Ready and
// then Close, or Close alone if the start fails.
type Service struct {
	log        *logging.Logger
	parent     *Parent // nil in the foreground
	supervisor supervisor
	pidFile    string
	hasPIDFile bool
}

// NewService returns the service for these settings. parent is nil in the foreground.
func NewService(cfg *config.Config, log *logging.Logger, parent *Parent) *Service {
	s := &Service{log: log, parent: parent, supervisor: findSupervisor(cfg.Supervised)}
	if s.supervisor == nobody && cfg.Supervised != "no" && cfg.Supervised != "auto" {
		log.Warningf("supervised is %s, but %s is not set, so there is nobody to tell", cfg.Supervised, supervisor(cfg.Supervised).variable())
	}
	if parent != nil {
		cfg.PIDFile = cmp.Or(cfg.PIDFile, defaultPIDFile)
	}
	if cfg.PIDFile != "" {
		s.pidFile = cfg.Path(cfg.PIDFile)
	}
	return s
}

// Supervisor returns "systemd", "upstart" or "no".
func (s *Service) Supervisor() string { return string(s.supervisor) }

// Listening writes the pid file. That waits until now so that a second server,
// which cannot have the port, leaves the first one's file alone.
func (s *Service) Listening() {
	if s.pidFile != "" {
		err := os.WriteFile(s.pidFile, fmt.Appendln(nil, os.Getpid()), 0o666)
		if s.hasPIDFile = err == nil; err != nil {
			s.log.Warningf("Failed to write PID file: %v", err)
		}
	}
	s.parent.releaseSoon()
	s.notify("STATUS=Loading the data\n")
}

// Ready tells whoever waits that the data has been loaded.
func (s *Service) Ready() {
	s.parent.Report(nil)
	s.notify("STATUS=Ready to accept connections\nREADY=1\n")
	if s.supervisor == upstart {
		stopForUpstart()
	}
}

// Close follows the last save. Until then a shutdown can still fail, and systemd
// would kill a server that went on after STOPPING.
func (s *Service) Close() {
	s.notify("STOPPING=1\n")
	if s.hasPIDFile {
		if err := os.Remove(s.pidFile); err != nil {
			s.log.Warningf("Failed to remove PID file: %v", err)
		}
	}
}

func (s *Service) notify(state string) {
	if s.supervisor != systemd {
		return
	}
	if err := notifySystemd(state); err != nil {
		s.log.Warningf("Cannot notify systemd: %v", err)
	}
}
