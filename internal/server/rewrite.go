package server

import (
	"io"

	"gyre/internal/acl"
	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/logging"
)

func (s *Server) configRewrite(c *command.Call) error { return s.rewriteWith(c, s.cfg.Rewrite) }

func (s *Server) configRewriteAll(c *command.Call) error { return s.rewriteWith(c, s.cfg.RewriteAll) }

func (s *Server) rewriteWith(c *command.Call, rewrite func(config.Users) error) error {
	if s.cfg.File == "" {
		return command.Error("ERR The server is running without a config file")
	}
	if err := rewrite(config.Users{Lines: s.acl.Directives(), Declared: s.declaredUsers}); err != nil {
		s.log.Warningf("CONFIG REWRITE failed: %v", err)
		return command.Errorf("ERR Rewriting config file: %v", config.SystemRefusal(err))
	}
	s.log.Noticef("CONFIG REWRITE executed with success.")
	return c.OK()
}

// declaredUsers returns the users of a server that has these settings and starts
// with these declarations, or none if it would refuse them.
func (s *Server) declaredUsers(declarations ...config.Declaration) []string {
	cfg := *s.cfg
	cfg.Users = declarations
	users := acl.New(&cfg, logging.New(io.Discard), noClients{})
	if users.Start(s.commands) != nil {
		return nil
	}
	return users.Directives()
}

// noClients is the host of users that nobody logs in as.
type noClients struct{}

func (noClients) UserRemoved(*acl.User) {}
func (noClients) UserChanged(*acl.User) {}
