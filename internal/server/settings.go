package server

import (
	"slices"
	"strings"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/config"
)

// logSettings tells a starting server's operator what the settings do not do.
func (s *Server) logSettings() {
	if len(s.cfg.Ignored) > 0 {
		s.log.Noticef("These settings tune Redis' internals, and have no effect in Gyre: %s", strings.Join(s.cfg.Ignored, ", "))
	}
	s.reviewExposure()
}

func (s *Server) configGet(c *command.Call) error {
	pairs := s.cfg.Get(c.Args[2:]...)
	c.Out.Map(len(pairs))
	for _, p := range pairs {
		c.Out.BulkString(p.Name)
		c.Out.BulkString(p.Value)
	}
	return nil
}

func (s *Server) configSet(c *command.Call) error {
	if len(c.Args)%2 != 0 {
		return command.ErrSyntax
	}
	var pairs []config.Pair
	for pair := range slices.Chunk(c.Args[2:], 2) {
		pairs = append(pairs, config.Pair{Name: string(pair[0]), Value: string(pair[1])})
	}
	if err := s.cfg.Set(pairs, allowedBy(s.cfg.EnableProtectedConfigs, client.Of(c)), s.reloadingTLS(pairs, s.applySettings)); err != nil {
		return command.Errorf("ERR %v", err)
	}
	s.acl.Apply() // Only now, because the passwords that it replaces cannot be brought back.
	s.reviewExposure()
	return c.OK()
}

// applySettings acts on the settings that are not simply read when needed.
func (s *Server) applySettings(old *config.Config) error {
	s.log.SetLevel(s.cfg.LogLevel)
	s.keys.SetLimits(s.cfg.Limits)
	s.observer.Apply()
	s.snapshots.Apply()
	s.persistence.Apply(old)
	s.updateJournal()
	s.governor.Apply()
	if s.cfg.OOMScoreAdj != old.OOMScoreAdj || s.cfg.OOMScores != old.OOMScores {
		if err := s.adjustOOMScore(); err != nil {
			return err
		}
	}
	return s.listeners.update(s.cfg, old)
}

func (s *Server) adjustOOMScore() error {
	if s.oomScore == nil {
		if s.cfg.OOMScoreAdj != "no" {
			return &config.ApplyError{Name: "oom-score-adj", Reason: "an embedded server cannot change its process"}
		}
		return nil
	}
	if err := s.oomScore.Apply(&s.cfg.Process, s.replication.Follows()); err != nil {
		s.log.Warningf("Cannot set oom_score_adj: %v", err)
		return &config.ApplyError{Name: "oom-score-adj", Reason: "Failed to set current oom_score_adj. Check server logs."}
	}
	return nil
}

func (s *Server) configResetstat(c *command.Call) error {
	s.resetStats()
	return c.OK()
}
