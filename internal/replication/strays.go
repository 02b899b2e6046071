package replication

import (
	"time"

	"gyre/eventloop"
	"gyre/internal/command"
	"gyre/keyspace"
)

const (
	strayPeriod = 100 * time.Millisecond
	straySlice  = 1000
)

// strays are the keys to which a writable replica's own clients have given
// deadlines. No primary will say when they expire.
type strays struct {
	host   *Host
	places map[command.Place]struct{}
	timer  *eventloop.Timer
}

func (s *strays) init(host *Host) { s.host, s.timer = host, host.Loop.NewTimer(s.expire) }

func (s *strays) clear() { s.places = nil }

// WroteLocally notes that a replica's own client has changed a key.
func (m *Manager) WroteLocally(db *keyspace.DB, key []byte) {
	s := &m.strays
	if e := db.Inspect(key); e.Deadline() == keyspace.NoDeadline {
		return
	}
	if len(s.places) == 0 {
		s.places = map[command.Place]struct{}{}
		s.timer.Reset(strayPeriod)
	}
	s.places[command.Place{DB: db, Key: string(key)}] = struct{}{}
}

// expire looks at a random slice of the keys, and soon at another if many were due.
func (s *strays) expire() {
	if len(s.places) == 0 {
		return
	}
	if s.timer.Reset(strayPeriod); s.host.Pause.Holds(command.Write) {
		return
	}
	s.host.Tick()
	s.host.Keyspace.SetExpiry(keyspace.RemoveDue)
	seen, before := 0, len(s.places)
	for place := range s.places {
		if e := place.DB.Peek([]byte(place.Key)); e.Deadline() == keyspace.NoDeadline {
			delete(s.places, place)
		}
		if seen++; seen == straySlice {
			break
		}
	}
	s.host.Keyspace.SetExpiry(keyspace.HideDue)
	s.host.Journal.CommitLoose()
	if before-len(s.places) > straySlice/4 {
		s.timer.Reset(0)
	}
}
