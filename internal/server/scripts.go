package server

import (
	"gyre/internal/acl"
	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/multi"
)

// scripts is the server as scripts see it.
type scripts Server

func (h *scripts) Find(args [][]byte) *command.Spec { return h.commands.Find(args) }

func (h *scripts) Allows(c *command.Call, spec *command.Spec, args [][]byte) bool {
	return acl.Of(c).Allows(spec, args)
}

// Permit returns the reason, if there is one, why the caller's user may not run a command.
func (h *scripts) Permit(c *command.Call, spec *command.Spec, args [][]byte) error {
	return h.acl.Permit(c, acl.Scripted, spec, args)
}

func (h *scripts) WriteRefusal() error {
	if h.obeys() {
		return nil
	} else if err := h.persistence.Refusal(command.Write); err != nil {
		return err
	}
	return h.replication.Refusal(command.Write | command.Stale)
}

func (h *scripts) MemoryRefusal() error {
	if h.obeys() {
		return nil
	}
	return h.governor.Refusal()
}

func (h *scripts) StaleRefusal() error { return h.replication.Refusal(0) }

func (h *scripts) IsReadOnlyReplica() bool {
	return h.replication.Follows() && h.cfg.ReplicaReadOnly && !h.obeys()
}

// obeys reports whether the script comes from the primary, which is refused nothing.
func (h *scripts) obeys() bool {
	return h.replication.Follows() && h.clients.Current().Is(client.Primary)
}

func (h *scripts) CountError(err error) { h.clients.Errors.Count(err) }

func (h *scripts) CountRefusal(spec *command.Spec) { h.observer.Refused(h.clients.Current(), spec) }

// Run runs one of a script's commands.
func (h *scripts) Run(c *command.Call, spec *command.Spec, args [][]byte) error {
	h.observer.Break()
	return (*Server)(h).run(client.Of(c), c, spec, args)
}

// Interject answers other clients in the middle of a script, and reports whether
// one of them has shut the server down.
func (h *scripts) Interject() (abort bool) {
	s := (*Server)(h)
	return s.duringScript(func() {
		if err := s.loop.Interject(); err != nil {
			s.log.Warningf("%v", err)
		}
		s.metrics.Answer()
	})
}

// duringScript sets the running script aside for some work. If that stops the
// server, what the script has done reaches neither the AOF nor a replica.
func (s *Server) duringScript(work func()) (stopped bool) {
	if s.stopped {
		return true
	}
	now, outer := s.clock.unixMicro, s.batch
	s.batch, s.interjecting = batch{}, true
	resume := s.clients.Interrupt()
	work()
	resume()
	s.batch, s.interjecting = outer, false
	s.setTime(now)
	if s.replication.Follows() {
		s.clients.ResumePostponed()
	}
	if s.stopped {
		s.journal.Abort()
		s.clients.Current().Close()
	}
	return s.stopped
}

// serveDuringScript is serve for the few commands that may run in the middle of another.
func (s *Server) serveDuringScript(cl *client.Client, spec *command.Spec, args [][]byte) {
	if cl.Is(client.Primary) {
		cl.Postpone() // Its commands can be neither refused nor run.
		return
	}
	mark := cl.BeginRequest()
	err := s.admit(cl, spec, args)
	if err == nil && !spec.Is(command.AllowBusy) {
		err = s.engine.Busy()
	}
	switch {
	case err != nil:
		s.refuse(cl, spec, args, err)
	case cl.Is(client.InMulti) && !spec.Is(command.Immediate):
		multi.Enqueue(cl, spec, args)
	default:
		s.execute(cl, spec, args)
	}
	cl.EndRequest(mark)
}
