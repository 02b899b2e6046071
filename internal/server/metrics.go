package server

import "gyre/internal/metrics"

func (s *Server) status() metrics.Status {
	return metrics.Status{LocalOnly: s.isProtected(), Unready: s.unready()}
}

// unready returns why clients should be sent elsewhere, if they should.
func (s *Server) unready() string {
	switch {
	case s.stopped || s.farewell != nil:
		return "shutting down"
	case s.persistence.Loading():
		return "loading the data"
	case s.engine.Busy() != nil:
		return "busy running a script"
	case s.replication.AwaitsFirstSync():
		return "waiting for the first sync with the primary"
	case s.replication.Refusal(0) != nil:
		return "the link to the primary is down, and replica-serve-stale-data is no"
	}
	return ""
}

func (s *Server) snapshotMetrics() metrics.Snapshot {
	s.tick()
	return metrics.Snapshot{
		Info:      s.infoText([]byte("all")),
		Settings:  s.cfg.Get([]byte("maxclients"), []byte("maxmemory"), []byte("io-threads")),
		Databases: s.keys.Databases(),
		Started:   s.started / 1000,
		Observed:  s.observer.Figures(),
	}
}
