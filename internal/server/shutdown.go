package server

import (
	"slices"
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
)

func (s *Server) shutdown(c *command.Call) error {
	var options []string
	for _, arg := range c.Args[1:] {
		option := strings.ToLower(string(arg))
		if !slices.Contains([]string{"nosave", "save", "now", "force", "abort"}, option) {
			return command.ErrSyntax
		}
		if !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	given := func(option string) bool { return slices.Contains(options, option) }
	switch {
	case given("save") && given("nosave"), given("abort") && len(options) > 1:
		return command.ErrSyntax
	case given("abort"):
		return command.Error("ERR No shutdown in progress.")
	case s.interjecting && !given("nosave"):
		return s.engine.Busy()
	case !s.shutDown("SHUTDOWN from "+client.Of(c).Addr(), options):
		return command.Error("ERR Errors trying to SHUTDOWN. Check logs.")
	}
	return nil
}

// shutDown puts the data on disk and stops, unless that would lose some.
func (s *Server) shutDown(reason string, options []string) bool {
	s.log.Warningf("Shutting down: %s", reason)
	s.tick()
	save := slices.Contains(options, "save") || len(s.cfg.Save) > 0 && !slices.Contains(options, "nosave")
	if err := s.persistence.PrepareToExit(save); err != nil {
		if !slices.Contains(options, "force") {
			s.log.Warningf("Not shutting down, because data would be lost: %v", err)
			return false
		}
		s.log.Warningf("Shutting down by force: %v", err)
	}
	s.stop()
	return true
}

// stop stops reading requests, and ends the loop once this turn's replies are written.
func (s *Server) stop() {
	s.stopped = true
	for cl := range s.clients.All() {
		cl.Finish()
	}
	s.loop.Stop()
}
