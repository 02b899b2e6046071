package server

import (
	"time"

	"gyre/internal/info"
)

// timeTurn hears of the beginning and the end of each turn's work.
func (s *Server) timeTurn(busy bool) {
	if now := time.Since(s.clock.epoch); busy {
		s.turns.Begin(now)
	} else {
		s.turns.End(now)
	}
}

// recentTurnMicros is the mean length of the latest turns.
func (st *stats) recentTurnMicros() int64 {
	turns := st.turnRate.PerSecond()
	if turns == 0 {
		return 0
	}
	return int64(st.busyRate.PerSecond() / turns)
}

func (s *Server) debugInfo(r *info.Report) {
	r.Field("eventloop_duration_max", s.turns.Longest.Microseconds())
	if s.turns.TimeCPU {
		r.Field("eventloop_cpu_max", s.turns.LongestCPU.Microseconds())
	}
}
