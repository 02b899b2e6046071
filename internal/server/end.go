package server

import (
	"fmt"
	"time"
)

// scriptGrace is how long End lets scripts go on.
const scriptGrace = time.Second

// End is a shutdown that nothing can refuse, and that waits for no replica. Run
// then returns the reason, if there is one, why data was not saved. Any goroutine
// may call it, once.
func (s *Server) End(reason string) {
	s.loop.Post(func() { s.end(reason) })
	// What is posted waits for a script, which may never return.
	s.engine.EndWithin(scriptGrace, func() { s.duringScript(func() { s.end(reason) }) })
}

func (s *Server) end(reason string) {
	if s.stopped {
		return
	}
	s.log.Warningf("Shutting down: %s", reason)
	s.tick()
	var options []string
	if s.farewell != nil {
		options = s.farewell.options
	}
	s.endFarewell()
	if err := s.persistence.PrepareToExit(s.savesOnExit(options), s.interjecting); err != nil {
		s.failure = fmt.Errorf("cannot save the data: %w", err)
		s.log.Warningf("Exiting: %v", s.failure)
	}
	s.stop()
}
