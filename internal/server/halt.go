package server

import (
	"fmt"

	"gyre/internal/client"
	"gyre/internal/command"
)

// halt stops the server without a snapshot, and has Run return err.
func (s *Server) halt(err error) {
	if s.failure == nil {
		s.failure = err
		s.log.Warningf("Exiting: %v", err)
		s.stop()
	}
}

// admitFromPrimary ends a replica that would apply a write and not persist it,
// since the primary counts on what a replica acknowledges.
func (s *Server) admitFromPrimary(cl *client.Client, spec *command.Spec) error {
	if !s.persistence.Restricts() || s.cfg.ReplicaIgnoresDiskErrors || !spec.Is(command.Write) || s.persistence.Loading() {
		return nil
	}
	err := s.persistence.Refusal(command.Write)
	if err != nil {
		cl.Close()
		s.halt(fmt.Errorf("this replica cannot write to its disk, and replica-ignore-disk-write-errors is no: %w", err))
	}
	return err
}

// primaryFailed follows an error in a command from the primary. On a writable
// replica, its own clients may be the cause.
func (s *Server) primaryFailed(err error) {
	if s.cfg.OnPropagationError != "ignore" && s.cfg.ReplicaReadOnly {
		s.halt(fmt.Errorf("a command from the primary has failed, and propagation-error-behavior is %s: %w", s.cfg.OnPropagationError, err))
	}
}
