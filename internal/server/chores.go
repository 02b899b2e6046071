package server

import (
	"time"

	"gyre/eventloop"
	"gyre/internal/client"
	"gyre/internal/observe"
)

const (
	// choreShare is how long background work may keep the loop in one turn.
	choreShare = 500 * time.Microsecond
	// expiryStep gathers the keys that fall due close together into one visit.
	expiryStep = 10 // milliseconds
	// tidyDelay lets a freed page be used again before it is given back.
	tidyDelay = 10 * time.Millisecond

	busyHeartbeat = 100 * time.Millisecond
	idleHeartbeat = time.Second
)

// chores is the state of the work that no client asks for. Each kind has a timer
// that is armed only when there is something to do.
type chores struct {
	expiry, tidying, heartbeat *eventloop.Timer

	expiryAt     int64 // Unix milliseconds; zero when the timer is not armed
	expiryOff    bool  // by DEBUG
	heartbeatOff bool  // by DEBUG
	tidyArmed    bool
	beatCommands int64 // stats.commands at the last heartbeat
	lastSweep    int64
}

func (s *Server) startChores() {
	s.chores.expiry = s.loop.NewTimer(s.expireKeys)
	s.chores.tidying = s.loop.NewTimer(s.tidy)
	s.chores.heartbeat = s.loop.NewTimer(s.heartbeat)
	s.heartbeat()
}

// planChores arms the timers for whatever work this turn has made.
func (s *Server) planChores() {
	c := &s.chores
	if due, ok := s.keys.NextDeadline(); ok && !c.expiryOff && (c.expiryAt == 0 || max(due, s.keys.Now()) < c.expiryAt-expiryStep) {
		// The wall clock can jump, so no wait is longer than a heartbeat.
		wait := min(max(due-s.keys.Now(), 0), idleHeartbeat.Milliseconds()) + expiryStep
		c.expiryAt = s.keys.Now() + wait
		c.expiry.Reset(time.Duration(wait) * time.Millisecond)
	}
	if !c.tidyArmed && s.keys.Untidy() {
		c.tidyArmed = true
		c.tidying.Reset(tidyDelay)
	}
}

// share repeats a slice of work until it is done or has had its share of the
// turn, and reports whether some is left.
func (s *Server) share(event string, slice func() (more bool)) bool {
	began, took, more := s.elapsed(), time.Duration(0), true
	for more && took <= choreShare {
		more = slice()
		took = s.elapsed() - began
	}
	s.observer.Event(event, took)
	return more
}

func (s *Server) expireKeys() {
	c, began := &s.chores, s.elapsed()
	if !c.expiryOff && s.share(observe.ExpiryCycle, s.keys.ExpireDue) {
		s.stats.expiryCutShort++
		c.expiryAt = s.keys.Now()
		c.expiry.Reset(0)
	} else {
		c.expiryAt = 0
	}
	s.stats.expiryTime += s.elapsed() - began
	s.journal.CommitLoose()
}

func (s *Server) tidy() {
	s.chores.tidyArmed = s.share(observe.TidyingCycle, func() bool {
		s.keys.Tidy()
		return s.keys.Untidy()
	})
	if s.chores.tidyArmed {
		s.chores.tidying.Reset(0)
	}
}

// heartbeat does the work that goes by the clock. It slows down on an idle server.
func (s *Server) heartbeat() {
	c := &s.chores
	s.syncClock()
	if c.heartbeatOff {
		c.heartbeat.Reset(busyHeartbeat)
		return
	}
	s.sampleStats()
	s.tendGoHeap()
	s.tracking.Trim()
	s.governor.Review()
	s.keys.ConsiderCompacting()
	if now := s.keys.Now(); now/1000 != c.lastSweep {
		c.lastSweep = now / 1000
		s.sweepClients()
		s.migrator.CloseIdle(now)
	}
	if s.stats.commands == c.beatCommands {
		c.heartbeat.Reset(idleHeartbeat)
	} else {
		c.heartbeat.Reset(busyHeartbeat)
	}
	c.beatCommands = s.stats.commands
}

// sweepClients closes those that have been idle, or slow to read, for too long.
func (s *Server) sweepClients() {
	s.clients.CheckSlowReaders()
	if s.cfg.Timeout == 0 {
		return
	}
	const waiting = client.Blocked | client.Postponed | client.Subscribed | client.Monitoring | client.Replica | client.Primary
	for cl := range s.clients.All() {
		if !cl.Is(waiting) && s.keys.Now()-cl.LastActive > int64(s.cfg.Timeout)*1000 {
			s.log.Verbosef("Closing idle client %s", cl.Addr())
			cl.Close()
		}
	}
}

// evicted follows a stretch of eviction, which may come between two commands.
func (s *Server) evicted(took time.Duration) {
	s.observer.Event(observe.EvictionCycle, took)
	s.observer.Break()
}
