package server

import "time"

// clock gives the time for the price of one monotonic reading, by remembering
// how the wall clock stood to the monotonic one when it was last synchronized.
type clock struct {
	fake     func() time.Time
	epoch    time.Time
	wallBase time.Duration // since 1970, at epoch

	// elapsed is the latest reading: real time since epoch.
	elapsed time.Duration
}

func newClock(fake func() time.Time) clock { return clock{fake: fake, epoch: time.Now()} }

// unixMicro returns the wall time of the latest reading.
func (c *clock) unixMicro() int64 {
	if c.fake != nil {
		return c.fake().UnixMicro()
	}
	return (c.wallBase + c.elapsed).Microseconds()
}

// tick brings the keyspace's time up to date.
func (s *Server) tick() {
	s.clock.elapsed = time.Since(s.clock.epoch)
	s.keys.SetNow(s.clock.unixMicro() / 1000)
}

// syncClock is tick, and also follows a wall clock that has been set.
func (s *Server) syncClock() {
	now := time.Now()
	s.clock.wallBase = time.Duration(now.UnixNano()) - now.Sub(s.clock.epoch)
	s.tick()
}

// elapsed is tick, and returns the reading.
func (s *Server) elapsed() time.Duration {
	s.tick()
	return s.clock.elapsed
}

// unixMicro reads the wall clock, and leaves the keyspace's time as it is.
func (s *Server) unixMicro() int64 {
	s.clock.elapsed = time.Since(s.clock.epoch)
	return s.clock.unixMicro()
}
