package gyre

import (
	"errors"
	"fmt"
	"io"

	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/server"
)

// guestSettings reads a server's arguments. Where they are silent it departs from
// Redis' defaults, which suit a server that has a process and a folder to itself.
func guestSettings(args []string, log io.Writer) (*config.Config, server.Options, error) {
	var options server.Options
	cfg, given, err := config.LoadGiven(args, noStdin{})
	if err != nil {
		return nil, options, err
	}
	if name := processSetting(cfg); name != "" {
		return nil, options, fmt.Errorf("%s concerns the whole process, so an embedded server cannot have it", name)
	}
	if !given["bind"] {
		cfg.Bind = []string{"127.0.0.1"}
	}
	if !given["port"] {
		// Whoever asks for TLS or a Unix socket does not expect a plain port beside it.
		cfg.Port, options.AnyPort = 0, cfg.TLS.Port == 0 && cfg.UnixSocket == ""
	}
	if !given["save"] {
		cfg.Save = nil
	}
	if !given["dir"] && !given["dbfilename"] && len(cfg.Save) == 0 && !cfg.AppendOnly {
		options.Files = noFiles{}
		if !given["repl-diskless-load"] {
			cfg.DisklessLoad = "swapdb" // the one way to take a full sync without a file
		}
	}
	options.Log, err = openLog(cfg, log)
	return cfg, options, err
}

// processSetting names a setting that is on and that only gyre-server acts on, if there is one.
func processSetting(cfg *config.Config) string {
	switch {
	case cfg.Daemonize:
		return "daemonize"
	case cfg.Supervised != "no":
		return "supervised"
	case cfg.PIDFile != "":
		return "pidfile"
	case cfg.SyslogEnabled:
		return "syslog-enabled"
	case cfg.OOMScoreAdj != "no":
		return "oom-score-adj"
	}
	return ""
}

func openLog(cfg *config.Config, log io.Writer) (*logging.Logger, error) {
	var writers logWriters
	if log != nil {
		writers = append(writers, log)
	}
	if cfg.LogFile != "" {
		file, err := logging.OpenFile(cfg.Path(cfg.LogFile))
		if err != nil {
			return nil, fmt.Errorf("logfile: %w", err)
		}
		writers = append(writers, file)
	}
	return logging.New(writers), nil
}

// logWriters is an io.MultiWriter in which one that fails costs the others nothing.
type logWriters []io.Writer

func (writers logWriters) Write(line []byte) (_ int, err error) {
	for _, w := range writers {
		_, failure := w.Write(line)
		err = errors.Join(err, failure)
	}
	return len(line), err
}

// noStdin stands in for standard input, which is the program's.
type noStdin struct{}

func (noStdin) Read([]byte) (int, error) {
	return 0, errors.New("an embedded server takes only a file and flags")
}
