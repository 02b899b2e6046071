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
		m.watchers.Join(watchedKey{c.DB, string(key)}, cl)
	}
	return c.OK()
}

func (m *Manager) unwatch(c *command.Call) error {
	cl := client.Of(c)
	cl.Flags &^= client.WatchBroken
	m.watchers.LeaveAll(cl)
	return c.OK()
}

// checkDeadlines expires the watched keys that are due, which breaks their watches.
func (m *Manager) checkDeadlines(cl *client.Client) {
	for w := range m.watchers.TopicsOf(cl) {
		w.db.Peek([]byte(w.key))
	}
}

// Watching reports whether any key is watched.
func (m *Manager) Watching() bool { return m.watchers.Len() > 0 }

// KeyChanged fails the transactions that watch a key.
func (m *Manager) KeyChanged(db *keyspace.DB, key []byte) {
	m.breakWatches(watchedKey{db, string(key)})
}

// DatabaseChanged fails the transactions that watch a key that db now holds.
func (m *Manager) DatabaseChanged(db *keyspace.DB) {
	for w := range m.watchers.Topics() {
		if w.db != db {
			continue
		}
		if e := db.Inspect([]byte(w.key)); e.Exists() {
			m.breakWatches(w)
		}
	}
}

func (m *Manager) breakWatches(w watchedKey) {
	for cl := range m.watchers.Members(w) {
		cl.Flags |= client.WatchBroken
		m.watchers.LeaveAll(cl)
	}
}
