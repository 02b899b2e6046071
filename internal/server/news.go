package server

import (
	"strings"

	"gyre/internal/config"
	"gyre/internal/journal"
	"gyre/keyspace"
)

// keyEvent passes the news of a key to all who may be waiting for it.
func (s *Server) keyEvent(db *keyspace.DB, key []byte, event keyspace.Event) {
	switch event.Class {
	case keyspace.LeavingEvent, keyspace.ArrivedEvent:
		s.multi.DatabaseChanged(db, event.Class == keyspace.ArrivedEvent)
		s.blocking.DatabaseChanged(db)
		s.tracking.DatabaseChanged()
		return
	case keyspace.ExpiredEvent, keyspace.EvictedEvent:
		// Every copy must lose the key, whoever a script has chosen for its own writes.
		chosen := s.journal.Audience()
		s.journal.SetAudience(journal.ToAll)
		s.journal.Append(db.Index(), s.removal(event).Command(), key)
		s.journal.SetAudience(chosen)
	case keyspace.StringEvent, keyspace.GenericEvent: // Any deadline comes with one of these.
		if s.replication.Follows() && s.keys.MayRemove() {
			s.replication.WroteLocally(db, key)
		}
	}
	if s.multi.Watching() && event.Class == keyspace.ExpiredEvent {
		s.multi.KeyExpired(db, key)
	} else if s.multi.Watching() && changesValue(event) {
		s.multi.KeyChanged(db, key)
	}
	if s.tracking.Clients() > 0 && changesValue(event) {
		s.tracking.KeyChanged(key)
	}
	if s.blocking.Waiting() && event.Class != keyspace.MissEvent {
		s.blocking.KeyChanged(db, key)
	}
	if s.cfg.Notify.Classes&event.Class != 0 {
		s.pubsub.Notify(s.cfg.Notify, db, key, event)
	}
}

// removal returns the setting for an expiry or an eviction.
func (s *Server) removal(event keyspace.Event) config.Lazy {
	if event.Class == keyspace.EvictedEvent {
		return s.cfg.Removals.Eviction
	}
	return s.cfg.Removals.Expiry
}

// changesValue tells the events that WATCH and tracking count. As in Redis, a
// stream's groups and last ID are not part of its value.
func changesValue(event keyspace.Event) bool {
	if event.Class == keyspace.StreamEvent {
		return event.Name != "xsetid" && !strings.HasPrefix(event.Name, "xgroup-")
	}
	return event.Class != keyspace.MissEvent
}

// distribute passes the committed effects of writes to all who keep a copy of the data.
func (s *Server) distribute() {
	s.journal.Deliver(func(effects []byte, audience journal.Audience, end int64) {
		if audience&journal.ToReplicas != 0 {
			s.replication.Append(effects)
		}
		if audience&journal.ToAOF == 0 {
			effects = nil
		}
		s.persistence.Append(effects, end)
	})
}

// updateJournal has effects kept for as long as anyone reads them.
func (s *Server) updateJournal() {
	s.journal.SetOn(s.persistence.Appends() || s.replication.Records())
	s.journal.SetReplicated(s.replication.Records())
}
