package server

import (
	"slices"
	"strings"
	"time"

	"gyre/eventloop"
	"gyre/internal/client"
	"gyre/internal/command"
)

const errShutdown command.Error = "ERR Errors trying to SHUTDOWN. Check logs."

// farewell is a shutdown that waits, with writes paused, for replicas to catch up.
type farewell struct {
	options  []string
	lagging  func() int
	deadline time.Duration // on the server's clock
	timer    *eventloop.Timer
	release  func()
}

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
	case given("abort") && s.farewell == nil:
		return command.Error("ERR No shutdown in progress.")
	case given("abort"):
		s.log.Noticef("Shutdown manually aborted.")
		s.endFarewell()
		s.blocking.Recheck()
		return c.OK()
	case s.interjecting && !given("nosave"):
		return s.engine.Busy()
	}
	if s.shutDown("SHUTDOWN from "+client.Of(c).Addr(), options); s.stopped {
		return nil
	}
	// Only a failure is answered.
	return c.Block(command.Wait{Until: func() bool { return s.farewell == nil && !s.stopped }, Reply: func() error { return errShutdown }})
}

// shutDown stops the server, once its replicas have caught up or have had their time.
func (s *Server) shutDown(reason string, options []string) {
	if s.stopped { // earlier in this turn, perhaps with data that must not be saved
		return
	}
	s.log.Warningf("Shutting down: %s", reason)
	s.tick()
	lagging, timeout := s.replication.AskToCatchUp(), time.Duration(s.cfg.ShutdownTimeout)*time.Second
	switch {
	case slices.Contains(options, "now") || s.interjecting || timeout == 0 || lagging() == 0:
		s.finishShutdown(options)
	case s.farewell == nil: // One that is under way keeps its options.
		s.log.Noticef("Waiting for replicas before shutting down.")
		s.farewell = &farewell{options, lagging, s.clock.elapsed + timeout, s.loop.NewTimer(s.tick), s.pause.HoldWrites()}
		s.farewell.timer.Reset(timeout)
	}
}

// advanceFarewell is called in each turn of one.
func (s *Server) advanceFarewell() {
	f := s.farewell
	if lagging := f.lagging(); lagging == 0 || s.clock.elapsed >= f.deadline {
		if lagging > 0 {
			s.log.Warningf("%d replicas lack the latest writes.", lagging)
		}
		s.finishShutdown(f.options)
	}
}

func (s *Server) endFarewell() {
	if f := s.farewell; f != nil {
		s.farewell = nil
		f.timer.Stop()
		f.release()
	}
}

// finishShutdown puts the data on disk and stops, unless that would lose some.
func (s *Server) finishShutdown(options []string) {
	s.endFarewell()
	if err := s.persistence.PrepareToExit(s.savesOnExit(options), s.interjecting); err != nil {
		if !slices.Contains(options, "force") {
			s.log.Warningf("Not shutting down, because data would be lost: %v", err)
			s.blocking.Recheck()
			return
		}
		s.log.Warningf("Shutting down by force: %v", err)
	}
	s.stop()
}

func (s *Server) savesOnExit(options []string) bool {
	return slices.Contains(options, "save") || len(s.cfg.Save) > 0 && !slices.Contains(options, "nosave")
}

// stop stops reading requests, and ends the loop once this turn's replies are written.
func (s *Server) stop() {
	s.stopped = true
	for cl := range s.clients.All() {
		cl.Finish()
	}
	s.loop.Stop()
}
