package server

import (
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/multi"
)

// serve takes one request from a connection through to its reply.
func (s *Server) serve(cl *client.Client, spec *command.Spec, args [][]byte) {
	mark := len(cl.Out.Buf)
	cl.LastCommand = spec
	if err := s.admit(cl, spec, args); err != nil {
		s.refuse(cl, spec, err)
	} else if cl.Is(client.InMulti) && !spec.Is(command.Immediate) {
		multi.Enqueue(cl, spec, args)
	} else {
		s.execute(cl, spec, args)
		s.settle(spec)
	}
	if cl.Is(client.RepliesOff | client.SkipReply | client.SkipNextReply) {
		silence(cl, mark)
	}
	cl.EndReply()
}

// silence takes back a reply that the client has asked not to get.
func silence(cl *client.Client, mark int) {
	if cl.Is(client.RepliesOff | client.SkipReply) {
		cl.Out.Buf = cl.Out.Buf[:mark]
	}
	cl.Set(client.SkipReply, cl.Is(client.SkipNextReply))
	cl.Flags &^= client.SkipNextReply
}

// admit returns the reason, if there is one, why a request may not run.
func (s *Server) admit(cl *client.Client, spec *command.Spec, args [][]byte) error {
	switch {
	case spec == nil:
		return s.commands.Unknown(args)
	case !spec.Accepts(len(args)):
		return spec.WrongArity()
	case spec.Is(command.Protected) && !allowedBy(s.cfg.EnableDebugCommand, cl):
		return errDebugDisabled
	case s.mustAuthenticate(cl) && !spec.Is(command.NoAuth):
		return command.Error("NOAUTH Authentication required.")
	case spec.Is(command.NoMulti) && cl.Is(client.InMulti):
		return command.Error("ERR Command not allowed inside a transaction")
	}
	return nil
}

// refuse replies to a request that was not admitted, which dooms its transaction.
func (s *Server) refuse(cl *client.Client, spec *command.Spec, err error) {
	if spec != nil && spec.Name == "exec" {
		s.multi.Forget(cl)
		err = command.Error("EXECABORT Transaction discarded because of: " + strings.TrimPrefix(err.Error(), "ERR "))
	} else if cl.Is(client.InMulti) {
		cl.Flags |= client.MultiFailed
	}
	s.replyError(cl, err)
}

// execute runs an admitted command, by itself or as part of a transaction.
func (s *Server) execute(cl *client.Client, spec *command.Spec, args [][]byte) {
	if err := cl.Call.Run(spec, args); err != nil {
		s.replyError(cl, err)
	}
	s.stats.commands++
}

// settle follows a command that is not part of another.
func (s *Server) settle(spec *command.Spec) {
	if spec.Is(command.Sweeping) {
		s.journal.CommitLoose()
	} else {
		s.journal.Commit()
	}
}

func (s *Server) replyError(cl *client.Client, err error) {
	s.stats.errorReplies++
	cl.Out.Error(err.Error())
}
