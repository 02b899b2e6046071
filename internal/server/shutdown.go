package server

import (
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
)

func (s *Server) shutdown(c *command.Call) error {
	given := map[string]bool{}
	for _, arg := range c.Args[1:] {
		switch option := strings.ToLower(string(arg)); option {
		case "nosave", "save", "now", "force", "abort":
			given[option] = true
		default:
			return command.ErrSyntax
		}
	}
	switch {
	case given["save"] && given["nosave"], given["abort"] && len(given) > 1:
		return command.ErrSyntax
	case given["abort"]:
		return command.Error("ERR No shutdown in progress.")
	case given["save"] && !given["force"]:
		s.log.Warningf("Not shutting down: SAVE was asked for, and this server keeps no files")
		return command.Error("ERR Errors trying to SHUTDOWN. Check logs.")
	}
	s.shutDown("SHUTDOWN from " + client.Of(c).Addr())
	return nil
}

// shutDown stops reading requests, and ends the loop once this turn's replies are written.
func (s *Server) shutDown(reason string) {
	s.log.Warningf("Shutting down: %s", reason)
	for cl := range s.clients.All() {
		cl.Finish()
	}
	s.loop.Stop()
}
