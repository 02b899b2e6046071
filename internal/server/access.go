package server

import (
	"crypto/sha256"
	"crypto/subtle"

	"gyre/internal/client"
	"gyre/internal/command"
)

const errDebugDisabled command.Error = "ERR DEBUG command not allowed. If the enable-debug-command option is set to " +
	"\"local\", you can run it from a local connection, otherwise you need to set this option in the configuration " +
	"file, and then restart the server."

func (s *Server) needsPassword() bool { return s.cfg.RequirePass != "" }

func (s *Server) mustAuthenticate(cl *client.Client) bool {
	return !cl.Is(client.Authenticated) && s.needsPassword()
}

func (s *Server) isProtected() bool { return s.cfg.ProtectedMode && !s.needsPassword() }

// allowedBy applies a setting that is "yes", "no" or "local".
func allowedBy(setting string, cl *client.Client) bool {
	return setting == "yes" || setting == "local" && client.IsLocal(cl.Conn)
}

// sessions is the server as the connection commands see it.
type sessions Server

func (h *sessions) Authenticate(cl *client.Client, user, password []byte) error {
	s := (*Server)(h)
	if user == nil && !s.needsPassword() {
		return command.Error("ERR AUTH <password> called without any password configured for the default user. " +
			"Are you sure your configuration is correct?")
	}
	// Comparing digests hides the password's length as well as its contents.
	got, want := sha256.Sum256(password), sha256.Sum256([]byte(s.cfg.RequirePass))
	if user != nil && !h.HasUser(string(user)) || s.needsPassword() && subtle.ConstantTimeCompare(got[:], want[:]) == 0 {
		return command.Error("WRONGPASS invalid username-password pair or user is disabled.")
	}
	cl.Flags |= client.Authenticated
	return nil
}

func (*sessions) HasUser(name string) bool { return name == "default" }

func (h *sessions) Reset(cl *client.Client) {
	s := (*Server)(h)
	s.forget(cl)
	cl.Set(client.Authenticated, !s.needsPassword())
}

func (*sessions) Role() string { return "master" }
