// Package tracking tells clients that cache keys when those change.
//
// In the default mode the server remembers which client has read which key, in
// any database, and tells it once. In broadcast mode it remembers prefixes, and
// at the end of each turn lists the changed keys under each. The package belongs
// to the event loop.
package tracking

import (
	"maps"
	"slices"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/elastic"
	"gyre/internal/info"
)

// Manager knows which clients may have cached which keys.
type Manager struct {
	cfg     *config.Config
	clients *client.Registry
	modes   map[*client.Client]mode

	// readers holds sorted IDs and not clients, so that a client can leave without a search.
	readers  elastic.Map[string, []int64]
	items    int // IDs in readers
	keyBytes int
	keys     []command.KeyRef

	prefixes prefixes
	changed  elastic.Map[string, map[string]*client.Client] // by prefix and key: who last changed it
	flushed  bool                                           // by the running command
}

type mode struct{ optIn, optOut, noLoop bool }

// New returns a Manager with no tracking clients.
func New(cfg *config.Config, clients *client.Registry) *Manager {
	return &Manager{cfg: cfg, clients: clients, modes: map[*client.Client]mode{}}
}

// Clients returns the number of clients with tracking on.
func (m *Manager) Clients() int { return len(m.modes) }

// Forget turns tracking off for a client.
func (m *Manager) Forget(cl *client.Client) {
	if !cl.Is(client.Tracking) {
		return
	}
	cl.Flags &^= client.Tracking | client.Broadcast | client.BrokenForward | client.CachingChosen
	m.prefixes.leaveAll(cl)
	if delete(m.modes, cl); len(m.modes) == 0 {
		m.forgetReads()
	}
}

func (m *Manager) forgetReads() {
	m.readers, m.items, m.keyBytes, m.keys = elastic.Map[string, []int64]{}, 0, 0, nil
}

// Memory returns about how many bytes it takes to remember who has read what.
func (m *Manager) Memory() int64 {
	const mapEntry, id = 64, 8
	return int64(m.readers.Len()*mapEntry + m.keyBytes + m.items*id)
}

// AfterCommand follows every command, also one within a transaction.
func (m *Manager) AfterCommand(spec *command.Spec, args [][]byte) {
	if m.flushed {
		m.flushed = false
		for cl := range m.modes {
			m.tell(cl, nil)
		}
	}
	cl := m.clients.Current()
	if cl == nil || !spec.Is(command.ReadOnly) || cl.Flags&(client.Tracking|client.Broadcast) != client.Tracking {
		return
	}
	if spec.FindFlags != nil { // What a script has read is known from its commands.
		return
	}
	if mode, chosen := m.modes[cl], cl.Is(client.CachingChosen); mode.optIn && !chosen || mode.optOut && chosen {
		return
	}
	m.keys, _ = spec.AppendKeys(m.keys[:0], args)
	for _, key := range m.keys {
		m.remember(args[key.Index], cl.ID)
	}
}

func (m *Manager) remember(key []byte, id int64) {
	ids := m.readers.Get(string(key))
	if _, found := slices.BinarySearch(ids, id); found {
		return
	}
	m.items -= len(ids)
	if ids == nil {
		m.keyBytes += len(key)
	} else if len(ids) == cap(ids) {
		// A key that is never written would otherwise collect every client that has come and gone.
		ids = slices.DeleteFunc(ids, func(id int64) bool { return m.clients.ByID(id) == nil })
		ids = slices.Grow(ids, len(ids))
	}
	i, _ := slices.BinarySearch(ids, id)
	m.readers.Set(string(key), slices.Insert(ids, i, id))
	m.items += len(ids) + 1
}

// Trim does a slice of bringing the table down to tracking-table-max-keys.
func (m *Manager) Trim() {
	effort := max(100, 2*len(m.keys)) // more than the last command can have added
	excess := m.readers.Len() - m.cfg.TrackingTableMaxKeys
	if excess <= 0 || m.cfg.TrackingTableMaxKeys == 0 {
		return
	}
	left := min(excess, effort)
	for key := range m.readers.Keys() {
		if left--; left < 0 {
			return
		}
		m.invalidate(key, nil)
	}
}

// KeyChanged tells the clients that may have cached a key.
func (m *Manager) KeyChanged(key []byte) {
	writer := m.clients.Current()
	if m.readers.Get(string(key)) != nil {
		m.invalidate(string(key), writer)
	}
	for n := range m.prefixes.lengthsIn(key) {
		writers := m.changed.Get(string(key[:n]))
		if writers == nil {
			writers = map[string]*client.Client{}
			m.changed.Set(string(key[:n]), writers)
		}
		// NOLOOP must not hide one client's change behind another's.
		if earlier, ok := writers[string(key)]; ok && earlier != writer {
			writers[string(key)] = nil
		} else {
			writers[string(key)] = writer
		}
	}
}

func (m *Manager) invalidate(key string, writer *client.Client) {
	ids := m.readers.Get(key)
	m.readers.Delete(key)
	m.keyBytes -= len(key)
	m.items -= len(ids)
	for _, id := range ids {
		cl := m.clients.ByID(id)
		if mode, ok := m.modes[cl]; ok && !cl.Is(client.Broadcast) && (!mode.noLoop || cl != writer) {
			m.tell(cl, []string{key})
		}
	}
}

// DatabaseChanged has every client told, after the command, to drop its whole cache.
func (m *Manager) DatabaseChanged() {
	if m.Clients() > 0 {
		m.flushed = true
		m.forgetReads()
	}
}

// Broadcast sends the changes under each prefix since it was last called.
func (m *Manager) Broadcast() {
	if m.changed.Len() == 0 {
		return
	}
	for _, prefix := range slices.Sorted(m.changed.Keys()) {
		writers := m.changed.Get(prefix)
		m.changed.Delete(prefix)
		all := slices.Sorted(maps.Keys(writers))
		for cl := range m.prefixes.followers.Members(prefix) {
			keys := all
			if m.modes[cl].noLoop {
				keys = slices.DeleteFunc(slices.Clone(all), func(key string) bool { return writers[key] == cl })
			}
			if len(keys) > 0 {
				m.tell(cl, keys)
			}
		}
	}
}

// tell sends an invalidation of some keys, or of all if they are nil.
func (m *Manager) tell(cl *client.Client, keys []string) {
	to := cl
	if cl.Redirect != 0 {
		if to = m.clients.ByID(cl.Redirect); to == nil {
			reportBroken(cl)
			return
		}
	}
	w := to.Pushes()
	switch {
	case w.RESP3:
		w.Push(2)
		w.BulkString("invalidate")
	case cl.Redirect != 0 && to.Is(client.Subscribed):
		w.Push(3)
		w.BulkString("message")
		w.BulkString("__redis__:invalidate")
	default:
		return // RESP2 has no way to say it.
	}
	if keys == nil {
		w.Null()
	} else {
		w.Array(len(keys))
	}
	for _, key := range keys {
		w.BulkString(key)
	}
	to.EndPush()
}

func reportBroken(cl *client.Client) {
	cl.Flags |= client.BrokenForward
	if w := cl.Pushes(); w.RESP3 {
		w.Push(2)
		w.BulkString("tracking-redir-broken")
		w.Int(cl.Redirect)
		cl.EndPush()
	}
}

// Info writes the tracking fields of INFO stats.
func (m *Manager) Info(r *info.Report) {
	r.Field("tracking_total_keys", m.readers.Len())
	r.Field("tracking_total_items", m.items)
	r.Field("tracking_total_prefixes", m.prefixes.followers.Len())
}
