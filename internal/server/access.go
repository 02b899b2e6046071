package server

import (
	"fmt"

	"gyre/internal/acl"
	"gyre/internal/client"
	"gyre/internal/command"
)

const errDebugDisabled command.Error = "ERR DEBUG command not allowed. If the enable-debug-command option is set to " +
	"\"local\", you can run it from a local connection, otherwise you need to set this option in the configuration " +
	"file, and then restart the server."

// startAccess renames commands and makes users, as the settings declare.
func (s *Server) startAccess() error {
	for _, d := range s.cfg.Renames {
		if err := s.commands.Rename(d.Words[0], d.Words[1]); err != nil {
			return fmt.Errorf("%s: %w", d.Origin, err)
		}
	}
	return s.acl.Start(s.commands)
}

// renamed gives a table of some of the server's commands their new names.
func (s *Server) renamed(t *command.Table) *command.Table {
	for _, d := range s.cfg.Renames {
		_ = t.Rename(d.Words[0], d.Words[1]) // It fails only for a command that t lacks.
	}
	return t
}

// logOut makes a client the default user, as a new connection is.
func (s *Server) logOut(cl *client.Client) {
	cl.User = s.acl.Default()
	cl.Set(client.Authenticated, cl.User.Open())
}

func (s *Server) mustAuthenticate(cl *client.Client) bool {
	return !cl.Is(client.Authenticated) && cl.User != nil && !s.acl.Default().Open()
}

func (s *Server) isProtected() bool { return s.cfg.ProtectedMode && s.acl.Default().NoPassword() }

// allowedBy applies a setting that is "yes", "no" or "local".
func allowedBy(setting string, cl *client.Client) bool {
	return setting == "yes" || setting == "local" && client.IsLocal(cl.Conn)
}

func aclContext(cl *client.Client) acl.Context {
	if cl.Is(client.InMulti) {
		return acl.Queueing
	}
	return acl.TopLevel
}

// executeQueued is execute for a command whose user may have changed since it was admitted.
func (s *Server) executeQueued(cl *client.Client, spec *command.Spec, args [][]byte) {
	if cl.User.Restricted() && !cl.User.Allows(spec, args) {
		s.observer.Refused(cl, spec)
		cl.Fail(s.acl.Permit(&cl.Call, acl.Executing, spec, args))
		return
	}
	s.execute(cl, spec, args)
}

// sessions is the server as the connection commands and package acl see it.
type sessions Server

func (h *sessions) Authenticate(cl *client.Client, name, password []byte) error {
	user, err := h.acl.Login(&cl.Call, aclContext(cl), name, password)
	if err == nil {
		cl.User = user
		cl.Flags |= client.Authenticated
	}
	return err
}

func (h *sessions) HasUser(name string) bool { return h.acl.User(name) != nil }

func (h *sessions) Reset(cl *client.Client) {
	s := (*Server)(h)
	s.forget(cl)
	s.logOut(cl)
}

func (h *sessions) UserRemoved(u *acl.User) {
	h.disconnect(func(cl *client.Client) bool { return cl.User == u })
}

func (h *sessions) UserChanged(u *acl.User) {
	(*Server)(h).reviewExposure()
	h.disconnect(func(cl *client.Client) bool {
		return cl.User == u && cl.Is(client.Subscribed) && !h.pubsub.Every(cl, u.AllowsChannel)
	})
}

// disconnect closes clients. The one that is being served gets its reply first,
// but no more messages.
func (h *sessions) disconnect(picked func(*client.Client) bool) {
	for cl := range h.clients.All() {
		switch {
		case !picked(cl):
		case cl == h.clients.Current():
			h.pubsub.Forget(cl)
			cl.Finish()
		default:
			cl.Close()
		}
	}
}

func (h *sessions) Role() string {
	if h.replication.Follows() {
		return "replica"
	}
	return "master"
}
