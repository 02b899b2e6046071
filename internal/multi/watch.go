package multi

import (
	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/keyspace"
)

func (m *Manager) watch(c *command.Call) error {
	cl := client.Of(c)
	if cl.Is(client.InMulti) {
		return command.Error("ERR WATCH inside MULTI is not allowed")
	}
	for _, key := range c.Args[1:] {
		c.DB.Peek(key) // A key that is already due goes now, before it is watched.
		w := command.Place{DB: c.DB, Key: string(key)}
		if !m.watchers.Join(w, cl) {
			continue
		}
		cl.Charge(client.Watches, len(key))
		if e := c.DB.Inspect(key); e.Expired() {
			m.wasDue.Join(w, cl)
		}
	}
	return c.OK()
}

func (m *Manager) unwatch(c *command.Call) error {
	cl := client.Of(c)
	cl.Flags &^= client.WatchBroken
	m.leaveAll(cl)
	return c.OK()
}

// checkDeadlines fails a transaction if one of its keys has fallen due since it was watched.
func (m *Manager) checkDeadlines(cl *client.Client) {
	for w := range m.watchers.TopicsOf(cl) {
		if e := w.DB.Inspect([]byte(w.Key)); e.Expired() && !m.wasDue.Has(w, cl) {
			cl.Flags |= client.WatchBroken
		}
	}
}

// Watching reports whether any key is watched.
func (m *Manager) Watching() bool { return m.watchers.Len() > 0 }

// KeyChanged fails the transactions that watch a key.
func (m *Manager) KeyChanged(db *keyspace.DB, key []byte) {
	m.breakWatches(command.Place{DB: db, Key: string(key)})
}

// KeyExpired is KeyChanged, except for those to whom the key was gone already.
func (m *Manager) KeyExpired(db *keyspace.DB, key []byte) {
	w := command.Place{DB: db, Key: string(key)}
	for cl := range m.watchers.Members(w) {
		if !m.wasDue.Leave(w, cl) {
			m.breakWatch(cl)
		}
	}
}

// DatabaseChanged fails the transactions that watch a key that db now holds,
// which is about to leave or has just arrived.
func (m *Manager) DatabaseChanged(db *keyspace.DB, arrived bool) {
	for w := range m.watchers.Topics() {
		if w.DB != db {
			continue
		}
		switch e := db.Inspect([]byte(w.Key)); {
		case e.Expired() && arrived:
			for cl := range m.watchers.Members(w) {
				m.wasDue.Join(w, cl)
			}
		case e.Expired():
			m.KeyExpired(db, e.Key())
		case e.Exists():
			m.breakWatches(w)
		}
	}
}

func (m *Manager) breakWatches(w command.Place) {
	for cl := range m.watchers.Members(w) {
		m.breakWatch(cl)
	}
}

func (m *Manager) breakWatch(cl *client.Client) {
	cl.Flags |= client.WatchBroken
	m.leaveAll(cl)
}

func (m *Manager) leaveAll(cl *client.Client) {
	m.watchers.LeaveAll(cl)
	m.wasDue.LeaveAll(cl)
	cl.RefundAll(client.Watches)
}
