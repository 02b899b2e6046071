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
	// unixMicro is the time as commands see it, which stands still in a script or a transaction.
	unixMicro int64
}

func newClock(fake func() time.Time) clock { return clock{fake: fake, epoch: time.Now()} }

// read returns the wall time in microseconds, and leaves that of commands as it is.
func (c *clock) read() int64 {
	if c.elapsed = time.Since(c.epoch); c.fake != nil {
		return c.fake().UnixMicro()
	}
	return (c.wallBase + c.elapsed).Microseconds()
}

// tick brings the time of commands up to date.
func (s *Server) tick() { s.setTime(s.clock.read()) }

func (s *Server) setTime(unixMicro int64) {
	s.clock.unixMicro = unixMicro
	s.keys.SetNow(unixMicro / 1000)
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
