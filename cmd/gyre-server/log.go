package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"gyre/internal/config"
	"gyre/internal/logging"
)

func openLog(cfg *config.Config) (*logging.Logger, error) {
	log := logging.New(os.Stdout)
	if cfg.LogFile != "" {
		path := cfg.Path(cfg.LogFile)
		file, err := logging.OpenFile(path)
		if err != nil {
			return nil, fmt.Errorf("logfile: %w", err)
		}
		log = logging.New(file)
		if cfg.Daemonize {
			logCrashes(path)
		}
	}
	log.SetLevel(cfg.LogLevel)
	if cfg.SyslogEnabled {
		if err := log.UseSyslog(cfg.SyslogIdent, cfg.SyslogFacility); err != nil {
			log.Warningf("Cannot reach the system logger yet: %v", err)
		}
	}
	return log, nil
}

// logCrashes keeps the report of a crash, which a daemon's standard error would lose.
func logCrashes(path string) {
	if f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0); err == nil {
		_ = debug.SetCrashOutput(f, debug.CrashOptions{}) // It fails only for want of a descriptor.
		f.Close()
	}
}
