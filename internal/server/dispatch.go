package server

import (
	"errors"
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/multi"
)

// serve takes one request from a connection through to its reply, unless it
// leaves the client blocked or postponed.
func (s *Server) serve(cl *client.Client, spec *command.Spec, args [][]byte) {
	cl.LastCommand = spec
	if s.interjecting {
		s.serveDuringScript(cl, spec, args)
		return
	}
	s.governor.Relieve()
	if s.tracking.Clients() > 0 {
		s.tracking.Trim()
	}
	mark := cl.BeginRequest()
	switch err := s.admit(cl, spec, args); {
	case err != nil:
		s.refuse(cl, spec, args, err)
	case s.pause.Holds(effectiveFlags(cl, spec, args)) && !cl.Is(client.Replica):
		cl.Postpone()
	case cl.Is(client.InMulti) && !spec.Is(command.Immediate):
		multi.Enqueue(cl, spec, args)
		s.observer.Break()
	case s.snapshots.Busy() && s.waitsForSnapshot(cl, spec, args),
		s.governor.Behind() && effectiveFlags(cl, spec, args)&command.DenyOOM != 0:
		cl.Delay()
	default:
		s.execute(cl, spec, args)
		s.settle(spec)
	}
	if cl.Is(client.CachingChosen) && !cl.Is(client.InMulti|client.Postponed) && (spec == nil || spec.Name != "client|caching") {
		cl.Flags &^= client.CachingChosen
	}
	cl.EndRequest(mark)
	if s.blocking.AnyReady() {
		s.tick() // A key may have expired during a long request.
		s.blocking.ServeReady()
		s.observer.Break()
	}
}

// retry runs a blocked client's request again.
func (s *Server) retry(cl *client.Client, spec *command.Spec, args [][]byte) {
	s.observer.Break()
	if err := s.admit(cl, spec, args); err != nil {
		s.refuse(cl, spec, args, err)
		return
	}
	s.execute(cl, spec, args)
	s.settle(spec)
}

// interrupted follows a blocked request that has its reply without a retry.
func (s *Server) interrupted(cl *client.Client, spec *command.Spec, args [][]byte, failed bool) {
	s.stats.commands++
	s.observer.Interrupted(cl, spec, args, failed)
}

// effectiveFlags returns a request's flags, and for EXEC those of what it would run.
func effectiveFlags(cl *client.Client, spec *command.Spec, args [][]byte) command.Flag {
	if cl.Is(client.InMulti) && spec.Name == "exec" {
		const permits = command.Loading | command.Stale // which EXEC has only if all do
		return (spec.Flags | cl.Queue.Flags) &^ (cl.Queue.Lacks & permits)
	}
	return spec.FlagsFor(args)
}

// needsMemory counts any command that is queued, because a queue has no limit.
func needsMemory(cl *client.Client, spec *command.Spec, args [][]byte) bool {
	return effectiveFlags(cl, spec, args)&command.DenyOOM != 0 || cl.Is(client.InMulti) && !spec.Is(command.Immediate)
}

func (s *Server) waitsForSnapshot(cl *client.Client, spec *command.Spec, args [][]byte) (waits bool) {
	const mayWrite = command.Write | command.MayReplicate
	if !cl.Is(client.InMulti) || spec.Name != "exec" {
		return spec.Is(mayWrite) && !spec.Is(command.PubSub) && s.snapshots.Holds(cl.Call.DB, spec, args)
	}
	for spec, args := range cl.Queue.All() {
		waits = spec.Is(mayWrite) && s.snapshots.Holds(cl.Call.DB, spec, args) || waits
	}
	return waits
}

// admit returns the reason, if there is one, why a request may not run.
func (s *Server) admit(cl *client.Client, spec *command.Spec, args [][]byte) error {
	switch {
	case spec == nil:
		return s.commands.Unknown(args)
	case !spec.Accepts(len(args)):
		return spec.WrongArity()
	case cl.Is(client.Primary | client.Replica):
		return s.admitPeer(cl, spec)
	case spec.Is(command.Protected) && !allowedBy(s.cfg.EnableDebugCommand, cl):
		return errDebugDisabled
	case s.mustAuthenticate(cl) && !spec.Is(command.NoAuth):
		return command.Error("NOAUTH Authentication required.")
	case spec.Is(command.NoMulti) && cl.Is(client.InMulti):
		return command.Error("ERR Command not allowed inside a transaction")
	case cl.User.Restricted() && !cl.User.Allows(spec, args):
		return s.acl.Permit(&cl.Call, aclContext(cl), spec, args)
	case s.governor.Refusal() != nil && needsMemory(cl, spec, args):
		return s.governor.Refusal()
	case cl.Is(client.Subscribed) && !cl.Out.RESP3 && !spec.Is(command.Subscribed):
		return command.Errorf("ERR Can't execute '%s': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET "+
			"are allowed in this context", spec.Name)
	case cl.Is(client.Monitoring) && spec.Is(command.Write|command.ReadOnly|command.MayReplicate):
		return errReplicaRequest
	case s.persistence.Restricts() || s.replication.Restricts():
		flags := effectiveFlags(cl, spec, args)
		if err := s.replication.Refusal(flags); err != nil {
			return err
		}
		if spec.Name == "ping" { // Health checks are to see that writes fail.
			flags |= command.Write
		}
		return s.persistence.Refusal(flags)
	}
	return nil
}

// refuse replies to a request that was not admitted, which dooms its transaction.
func (s *Server) refuse(cl *client.Client, spec *command.Spec, args [][]byte, err error) {
	if spec == nil && (command.Is(args[0], "post") || command.Is(args[0], "host:")) {
		// A web page can make a browser send commands in the body of a request.
		s.log.Verbosef("Closing client %s, which speaks HTTP", cl.Addr())
		cl.Close()
		return
	}
	if spec != nil && spec.Name == "exec" {
		s.multi.Forget(cl)
		err = command.Error("EXECABORT Transaction discarded because of: " + strings.TrimPrefix(err.Error(), "ERR "))
	} else if cl.Is(client.InMulti) {
		cl.Flags |= client.MultiFailed
	}
	s.observer.Refused(cl, spec)
	cl.Fail(err)
}

// execute runs an admitted command, by itself or as part of a transaction.
func (s *Server) execute(cl *client.Client, spec *command.Spec, args [][]byte) {
	switch err := s.run(cl, &cl.Call, spec, args); {
	case err == nil:
	case errors.Is(err, command.ErrBlocked):
		s.blocking.Block(cl)
	default:
		cl.Fail(err)
	}
}

// run runs a command on a client's own call, or on that of its script.
func (s *Server) run(cl *client.Client, c *command.Call, spec *command.Spec, args [][]byte) error {
	cl.Ran |= spec.Flags
	s.keys.SetTouching(!cl.Is(client.NoTouch) || spec.Name == "touch")
	began := s.observer.Begin(c, spec, args)
	var err error
	if s.replication.Follows() {
		err = s.runOnReplica(c, spec, args)
	} else {
		err = c.Run(spec, args)
	}
	if err != nil {
		if errors.Is(err, command.ErrBlocked) {
			s.observer.Suspend(cl, spec, args, began)
			return err
		}
		if errors.Is(err, command.ErrNoMemory) && spec.Is(command.Write) {
			if s.journalWhole(c.DB, spec, args); c.Replayed {
				s.replication.Diverged()
			}
		}
	}
	s.stats.commands++
	s.observer.End(cl, c, spec, args, began, err != nil)
	if s.tracking.Clients() > 0 {
		s.tracking.AfterCommand(spec, args)
	}
	return err
}

// settle follows a command that is not part of another.
func (s *Server) settle(spec *command.Spec) {
	if spec.Is(command.Sweeping) {
		s.journal.CommitLoose()
	} else {
		s.journal.Commit()
	}
}

func (s *Server) pauseChanged() {
	s.clients.ResumePostponed()
	s.resetExpiry()
	s.governor.Apply()
}
