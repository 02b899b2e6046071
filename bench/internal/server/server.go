// Package server starts, questions, measures and ends the server processes under test.
package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"gyre/bench/internal/sys"
)

// Program is a server that takes redis-server's arguments.
type Program struct {
	Name   string // as shown in tables
	Path   string
	Args   []string
	Folder string // where each server gets a directory; by default, the temporary one
}

// startTimeout leaves room for loading a large snapshot.
const startTimeout = 2 * time.Minute

// Server is a running Program. Call Stop when done with it.
type Server struct {
	Name string
	Port int // on 127.0.0.1

	dir    string
	cmd    *exec.Cmd
	exited <-chan struct{}
}

// Start runs the program on one CPU, in a new directory and without snapshots, and waits until it answers.
func (p Program) Start(ctx context.Context, cpu int, extra ...string) (*Server, error) {
	port, err := freePort()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(p.Folder, "gyre-bench-")
	if err != nil {
		return nil, err
	}
	own := []string{"--bind", "127.0.0.1", "--port", strconv.Itoa(port), "--dir", dir, "--save", ""}
	s := &Server{Name: p.Name, Port: port, dir: dir, cmd: exec.Command(p.Path, slices.Concat(p.Args, own, extra)...)}
	if err := s.launch(ctx, cpu); err != nil {
		s.Stop()
		return nil, fmt.Errorf("starting %s: %w", p.Name, err)
	}
	return s, nil
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}

func (s *Server) launch(ctx context.Context, cpu int) error {
	log, err := os.Create(s.File("output"))
	if err != nil {
		return err
	}
	defer log.Close()
	s.cmd.Stdout, s.cmd.Stderr = log, log
	if s.exited, err = sys.StartPinned(s.cmd, cpu); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		_, err := s.Do("PING")
		if err == nil {
			return nil
		}
		select {
		case <-s.exited:
			output, _ := os.ReadFile(log.Name()) // the exit is the error either way
			return fmt.Errorf("%v\n%s", s.cmd.ProcessState, output)
		case <-ctx.Done():
			return errors.Join(ctx.Err(), err)
		case <-time.After(5 * time.Millisecond):
		}
	}
}

// File returns the path of a file in the server's directory.
func (s *Server) File(name string) string { return filepath.Join(s.dir, name) }

// Suspend keeps the server and its children off the CPU until [Server.Resume].
func (s *Server) Suspend() error { return sys.SuspendGroup(s.cmd.Process.Pid) }

// Resume undoes [Server.Suspend].
func (s *Server) Resume() error { return sys.ResumeGroup(s.cmd.Process.Pid) }

// Stop kills the server and its children, and removes its directory.
func (s *Server) Stop() {
	if s.cmd.Process != nil {
		_ = sys.KillGroup(s.cmd.Process.Pid) // it may have exited already
		<-s.exited
	}
	_ = os.RemoveAll(s.dir)
}
