// Package replication speaks Redis' replication protocol, as a primary, as a
// replica, or as both in a chain.
//
// A server's data stands at a place in one stream of commands. A primary makes
// that stream from its journal. A replica gets it over its link, and passes it
// on byte for byte, so that an offset means the same on every server.
//
// A Manager belongs to the event loop. Helper goroutines connect, and move
// snapshots; the stream itself never leaves the loop.
package replication

import (
	"crypto/tls"
	"sync"
	"time"

	"gyre/eventloop"
	"gyre/internal/blocking"
	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/pause"
	"gyre/internal/persistence"
	"gyre/internal/snapshot"
)

// Host is what a manager needs of its server.
type Host struct {
	*command.Env
	Loop        *eventloop.Loop
	Log         *logging.Logger
	Clients     *client.Registry
	Blocking    *blocking.Manager
	Pause       *pause.Gate
	Snapshots   *snapshot.Runner
	Persistence *persistence.Manager

	// Tick brings the keyspace's time up to date, and returns it.
	Tick func() int64
	// Distribute passes the journal's committed effects to all its readers, of
	// which Manager.Append is one.
	Distribute func()
	// Changed is called when the role has changed, or all the data, or whether
	// the journal has to be kept.
	Changed func()
	// ClientTLS returns the configuration for connecting to another server.
	ClientTLS func() *tls.Config
}

// Manager is a server's replication.
type Manager struct {
	*Host
	stream   stream
	replicas replicas
	link     *link     // nil on a primary
	failover *failover // nil unless one is under way
	strays   strays
	stats    stats

	ticker  *eventloop.Timer
	ticking bool
	synced  int64 // Persistence.Synced, as last seen
	helpers sync.WaitGroup
}

// New returns a manager in the configured role. It does nothing until Start.
func New(host Host) *Manager {
	m := &Manager{Host: &host, stream: newStream()}
	m.replicas = replicas{Host: m.Host, stream: &m.stream, stats: &m.stats, helpers: &m.helpers, known: map[*client.Client]*replica{}}
	m.strays.init(m.Host)
	m.ticker = m.Loop.NewTimer(m.tick)
	if m.Config.IsReplica() {
		m.link = m.newLink(0)
	}
	return m
}

// Start follows the loading of the data.
func (m *Manager) Start(from persistence.Resumption) {
	if from.ID != "" {
		m.stream.restart(from.ID, from.Offset)
	}
	if m.link != nil {
		m.link.db = from.DB
		m.link.connect()
	} else if from.ID != "" {
		// Writes after the snapshot may have been lost, and replicas may have them.
		m.stream.branch(RandomID())
		m.stream.append(from.Expiries)
		m.replicas.lastSeen = m.Tick()
	}
}

// Close ends the helper goroutines.
func (m *Manager) Close() {
	if m.link != nil {
		m.link.close()
	}
	m.replicas.dropAll()
	m.Snapshots.Abort() // A full sync's leaves a file for the helpers to close.
	m.helpers.Wait()
}

// Follows reports whether the server is a replica.
func (m *Manager) Follows() bool { return m.link != nil }

// Records reports whether the journal's effects go into the stream.
func (m *Manager) Records() bool { return m.link == nil && m.stream.backlog != nil }

// Append adds effects from the journal to the stream.
func (m *Manager) Append(effects []byte) {
	if m.Records() {
		m.stream.append(effects)
	}
}

// Offset returns the length of the stream.
func (m *Manager) Offset() int64 { return m.stream.offset }

// Position returns where in the stream the data stands, if that can be said.
func (m *Manager) Position() persistence.Position {
	if m.stream.backlog == nil || m.Journal.InUnit() {
		return persistence.Position{}
	}
	m.Distribute()
	p := persistence.Position{ID: m.stream.id, Offset: m.stream.offset, DB: m.Journal.Selected()}
	if m.link != nil {
		p.DB = m.link.db
	}
	return p
}

// Memory returns the bytes of the stream that are kept as the backlog, and
// beyond that for replicas that lag.
func (m *Manager) Memory() (backlog, lag int64) {
	if m.stream.backlog == nil {
		return 0, 0
	}
	total := m.stream.backlog.Memory()
	backlog = min(total, m.Config.BacklogSize)
	if len(m.replicas.attached) == 0 {
		return total, 0
	}
	return backlog, total - backlog
}

// Turn is called once a turn, between commands, after the journal has been
// distributed and before any reply is written.
func (m *Manager) Turn() {
	if synced := m.Persistence.Synced(); synced != m.synced || m.replicas.acked {
		m.synced, m.replicas.acked = synced, false
		m.Blocking.Recheck()
	}
	if m.stream.backlog == nil && m.link == nil {
		return
	}
	if m.failover != nil {
		m.advanceFailover()
	}
	if m.link != nil {
		m.link.turn()
	}
	m.replicas.startFullSync()
	m.Flush()
	if !m.ticking {
		m.ticking = true
		m.ticker.Reset(time.Second)
	}
}

// Flush is the part of Turn that may run in the middle of a command.
func (m *Manager) Flush() {
	if m.stream.backlog != nil {
		m.replicas.feed()
	}
}

func (m *Manager) tick() {
	now := m.Tick()
	m.ticking = false
	m.replicas.tick(now)
	switch ttl := m.Config.BacklogTTL; {
	case m.link != nil:
		m.link.tick(now)
	case m.stream.backlog != nil && ttl > 0 && seconds(now-m.replicas.lastSeen) > ttl:
		// The stream stops while the data goes on changing, so no one may resume it.
		m.stream.abandon()
		m.Changed()
		m.Log.Noticef("Replication backlog freed after %d seconds without connected replicas.", ttl)
	case m.failover == nil: // which needs the stream to stand still
		m.replicas.ping(now)
	}
}

// Forget follows the end of a client's connection.
func (m *Manager) Forget(cl *client.Client) {
	if m.link != nil && m.link.client == cl {
		m.link.lost()
	}
	m.replicas.forget(cl)
}

// follow makes the server a replica of another.
func (m *Manager) follow(primary config.Address, asFailover bool) {
	m.settleJournal()
	if m.link != nil {
		m.link = m.link.successor()
	} else {
		m.link = m.newLink(m.Journal.Selected())
	}
	m.Config.ReplicaOf = primary
	m.link.asFailover = asFailover
	m.Blocking.Dismiss(command.Error("UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)"))
	m.Changed()
	m.link.connect()
}

// promote makes a replica a primary.
func (m *Manager) promote() {
	m.settleJournal()
	m.link.close()
	m.link, m.Config.ReplicaOf = nil, config.Address{}
	m.stream.branch(RandomID())
	m.replicas.dropAll() // They learn the new ID as they come back.
	m.replicas.lastSeen = m.Tick()
	m.strays.clear()
	m.Journal.Reselect()
	m.Changed()
}

// settleJournal keeps the writes of the old role apart from those of the new,
// even in the middle of a transaction.
func (m *Manager) settleJournal() {
	m.Journal.Commit()
	m.Distribute()
}

func seconds(millis int64) int64 { return millis / 1000 }
