package daemon

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"

	"gyre/internal/config"
)

// Go cannot fork, so a daemon is the program started again, with childVariable
// set. It is sent the loaded settings on its standard input, because their source
// may have been a pipe. It answers on reportFD, with started or with an error.
const (
	childVariable = "GYRE_DAEMON_CHILD"
	reportFD      = 3
	started       = "\x00"

	// loadPatience is how long the parent waits for the data to load.
	loadPatience = 5 * time.Second
)

// ShouldDetach reports whether the settings ask for the background. A supervisor
// overrules them, because it would lose sight of the server.
func ShouldDetach(cfg *config.Config) bool {
	return cfg.Daemonize && findSupervisor(cfg.Supervised) == nobody
}

// Detach starts the server in a session of its own. It returns once that has
// started, or with the error that kept it from starting.
func Detach(cfg *config.Config) error {
	child, report, err := startChild(cfg)
	if err != nil {
		return fmt.Errorf("daemonize: %w", err)
	}
	defer report.Close()
	answer, _ := io.ReadAll(report) // Whatever ends the pipe early, Wait knows more.
	if string(answer) == started {
		return nil
	}
	if _ = child.Wait(); len(answer) == 0 {
		return fmt.Errorf("the daemon ended as it started: %v", child.ProcessState)
	}
	return errors.New(string(answer))
}

func startChild(cfg *config.Config) (child *exec.Cmd, report *os.File, err error) {
	var settings bytes.Buffer
	if err := gob.NewEncoder(&settings).Encode(cfg); err != nil {
		return nil, nil, err
	}
	program, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	report, childEnd, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	defer childEnd.Close()
	child = &exec.Cmd{
		Path: program, Args: os.Args, Env: append(os.Environ(), childVariable+"=1"),
		Stdin: &settings, ExtraFiles: []*os.File{childEnd}, SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	if err := child.Start(); err != nil {
		report.Close()
		return nil, nil, err
	}
	return child, report, nil
}

// Parent is the process that waits in [Detach]. A nil one hears nothing.
type Parent struct {
	pipe *os.File
	once sync.Once
}

// FindParent returns nil unless [Detach] has started this process.
func FindParent() *Parent {
	if os.Getenv(childVariable) == "" {
		return nil
	}
	return &Parent{pipe: os.NewFile(reportFD, "report")}
}

// Settings returns those that the parent has loaded.
func (p *Parent) Settings() (*config.Config, error) {
	cfg := new(config.Config)
	if err := gob.NewDecoder(os.Stdin).Decode(cfg); err != nil {
		return nil, fmt.Errorf("daemonize: cannot read the settings: %w", err)
	}
	return cfg, nil
}

// Report lets the parent exit, with err if that is not nil. Only the first call counts.
func (p *Parent) Report(err error) {
	if p == nil {
		return
	}
	p.once.Do(func() {
		answer := started
		if err != nil {
			answer = err.Error()
		}
		_, _ = io.WriteString(p.pipe, answer) // The parent may have been interrupted.
		p.pipe.Close()
	})
}

// releaseSoon keeps a long load from running into an init script's time limit.
func (p *Parent) releaseSoon() {
	if p != nil {
		time.AfterFunc(loadPatience, func() { p.Report(nil) })
	}
}
