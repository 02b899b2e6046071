package server

import (
	"gyre/internal/command"
	"gyre/internal/goheap"
	"gyre/internal/info"
	"gyre/internal/memory"
	"gyre/keyspace"
	"gyre/persist/rdb"
)

// processMemory returns what a server of its own takes without data: what it
// has at the start, and the little that Go's heap holds once it is in use.
func processMemory(dedicated bool) int64 {
	const workingHeap = 4 << 20
	if resident, _ := info.Resident(); dedicated {
		return resident + workingHeap
	}
	return 0
}

// otherMemory returns what counts against maxmemory besides the keyspace.
func (s *Server) otherMemory() int64 {
	backlog, _ := s.replication.Memory()
	return backlog + s.tracking.Memory()
}

// watchMemory sets up the reports, and the care of Go's heap unless that is another program's.
func (s *Server) watchMemory(dedicated bool) {
	release := func() {}
	if dedicated {
		s.goHeap = goheap.New()
		release = s.goHeap.Release
	}
	s.memory = memory.New(memory.Host{
		Keyspace: s.keys, Config: s.cfg, Clients: s.clients, AOFBuffer: s.persistence.Buffered, Release: release,
		Scripts: s.engine.Usage, Stream: s.replication.Memory,
	})
}

func (s *Server) tendGoHeap() {
	if s.goHeap == nil {
		return
	}
	_, spare := s.loop.Memory()
	_, lag := s.replication.Memory()
	s.goHeap.Beat(goheap.Load{
		Budget: s.cfg.MemoryLimit(),
		Held:   s.clients.Memory() + int64(spare) + s.persistence.Buffered() + s.otherMemory() + lag,
		Busy:   s.snapshots.Busy(),
	})
}

// journalWhole follows a write that the system's refusal of memory cut short. It
// may have been done in part, so its keys go to the journal as they now are.
func (s *Server) journalWhole(db *keyspace.DB, spec *command.Spec, args [][]byte) {
	refs, _ := spec.AppendKeys(nil, args)
	for _, ref := range refs {
		e := db.Inspect(args[ref.Index])
		if ref.Use&command.RO != 0 {
			continue
		}
		s.multi.KeyChanged(db, e.Key())
		s.tracking.KeyChanged(e.Key())
		if !e.Exists() {
			s.journal.Append(db.Index(), "DEL", e.Key())
		} else if s.journal.On() {
			s.journal.Append(db.Index(), "RESTORE", e.Key(), command.Digits(e.Deadline()), rdb.Dump(e, false), []byte("REPLACE"), []byte("ABSTTL"))
		}
	}
}
