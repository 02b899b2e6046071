// Package blocking keeps the clients that wait inside a command such as BLPOP.
//
// It knows nothing of those commands. When a key that clients wait for has
// changed, it runs their requests again, in the order in which they first
// blocked, for as long as the key holds what they need. A client may also wait
// for a condition, as in WAIT. The package belongs to the event loop.
package blocking

import (
	"bytes"
	"slices"

	"gyre/eventloop"
	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/elastic"
	"gyre/internal/info"
	"gyre/internal/roster"
	"gyre/keyspace"
)

// keptReady is the longest list of ready keys that is kept for reuse.
const keptReady = 1024

// Retry runs a request again. It replies, or calls Block once more.
type Retry func(cl *client.Client, spec *command.Spec, args [][]byte)

// Interrupted hears of a request that has its reply without running again.
type Interrupted func(cl *client.Client, spec *command.Spec, args [][]byte, failed bool)

// Manager knows who waits for which key.
type Manager struct {
	loop        *eventloop.Loop
	clients     *client.Registry
	retry       Retry
	interrupted Interrupted

	waiters map[*client.Client]*waiter
	places  roster.Roster[command.Place, *waiter]
	needy   roster.Roster[command.Place, *waiter] // those with needsKeys
	teams   roster.Roster[teamAt, *waiter]
	timed   int // waiters with a timer
	// conditional holds the waiters that have an until.
	conditional map[*waiter]struct{}

	ready   []command.Place // changed, and not yet looked at
	isReady elastic.Map[command.Place, bool]
}

// teamAt is the members of a team who wait for one key.
type teamAt struct {
	place command.Place
	team  string
}

type waiter struct {
	client    *client.Client
	spec      *command.Spec
	args      [][]byte
	wants     keyspace.Type
	needsKeys bool
	team      string // empty for none
	until     func() bool
	reply     func() error
	timer     *eventloop.Timer // nil without a timeout
}

// New returns a Manager that runs requests again with retry.
func New(loop *eventloop.Loop, clients *client.Registry, retry Retry, interrupted Interrupted) *Manager {
	return &Manager{
		loop: loop, clients: clients, retry: retry, interrupted: interrupted,
		waiters: map[*client.Client]*waiter{}, conditional: map[*waiter]struct{}{},
	}
}

// Block makes a client wait, after its call has returned command.ErrBlocked. One
// that was waiting already keeps its place and its timeout.
func (m *Manager) Block(cl *client.Client) {
	call := &cl.Call
	wait := call.Wait
	call.Wait = command.Wait{}
	cl.Flags |= client.Blocked
	if m.waiters[cl] != nil {
		return
	}
	if wait.Retry == nil {
		wait.Retry = call.Args
	}
	w := &waiter{client: cl, spec: call.Spec, args: slices.Clone(wait.Retry), wants: wait.Type}
	w.needsKeys, w.team = wait.NeedsKeys, string(wait.Team)
	for i, arg := range w.args {
		w.args[i] = bytes.Clone(arg)
		cl.Charge(client.Waits, len(arg))
	}
	m.waiters[cl] = w
	for _, key := range wait.Keys {
		place := command.Place{DB: call.DB, Key: string(key)}
		m.places.Join(place, w)
		if w.needsKeys {
			m.needy.Join(place, w)
		}
		if w.team != "" {
			m.teams.Join(teamAt{place, w.team}, w)
		}
	}
	if w.until, w.reply = wait.Until, wait.Reply; w.until != nil {
		m.conditional[w] = struct{}{}
	}
	if wait.Timeout > 0 {
		w.timer = m.loop.NewTimer(func() { m.interrupt(cl, nil) })
		w.timer.Reset(wait.Timeout)
		m.timed++
	}
}

// Forget ends a client's wait, if it has one, without a reply.
func (m *Manager) Forget(cl *client.Client) {
	w := m.waiters[cl]
	if w == nil {
		return
	}
	delete(m.waiters, cl)
	delete(m.conditional, w)
	m.places.LeaveAll(w)
	m.needy.LeaveAll(w)
	m.teams.LeaveAll(w)
	cl.RefundAll(client.Waits)
	if w.timer != nil {
		w.timer.Stop()
		m.timed--
	}
	cl.Flags &^= client.Blocked
	cl.LastActive = cl.Call.Now()
	cl.Conn.Resume()
}

// interrupt ends a wait with an error, or as a timeout does if that is nil.
func (m *Manager) interrupt(cl *client.Client, err error) {
	w, mark := m.waiters[cl], len(cl.Out.Buf)
	m.Forget(cl)
	if err == nil && w.reply != nil {
		err = w.reply()
	} else if err == nil {
		cl.Out.NullArray()
	}
	if err != nil {
		cl.Fail(err)
	}
	m.interrupted(cl, w.spec, w.args, err != nil)
	cl.EndLateReply(mark)
}

// Recheck answers the clients whose conditions hold. Whoever may have made one
// hold calls it, between requests.
func (m *Manager) Recheck() {
	for w := range m.conditional {
		if w.until() {
			m.interrupt(w.client, nil)
		}
	}
}

// Dismiss ends every wait with an error, and then the connection.
func (m *Manager) Dismiss(err error) {
	for cl := range m.waiters {
		m.interrupt(cl, err)
		cl.Finish()
	}
}

// Waiting reports whether any client waits for a key.
func (m *Manager) Waiting() bool { return len(m.waiters) > 0 }

// KeyChanged notes that a key's waiters may be served.
func (m *Manager) KeyChanged(db *keyspace.DB, key []byte) {
	if m.places.Count(command.Place{DB: db, Key: string(key)}) > 0 {
		m.markReady(command.Place{DB: db, Key: string(key)})
	}
}

// DatabaseChanged is KeyChanged for every key of a database.
func (m *Manager) DatabaseChanged(db *keyspace.DB) {
	for place := range m.places.Topics() {
		if place.DB == db {
			m.markReady(place)
		}
	}
}

func (m *Manager) markReady(place command.Place) {
	if !m.isReady.Get(place) {
		m.isReady.Set(place, true)
		m.ready = append(m.ready, place)
	}
}

// AnyReady reports whether ServeReady has work.
func (m *Manager) AnyReady() bool { return len(m.ready) > 0 }

// ServeReady serves the waiters of the keys that have changed, and of those
// that serving them changes. It is called between requests.
func (m *Manager) ServeReady() {
	for i := 0; i < len(m.ready); i++ {
		m.isReady.Delete(m.ready[i])
		m.serve(m.ready[i])
	}
	clear(m.ready)
	if m.ready = m.ready[:0]; cap(m.ready) > keptReady {
		m.ready = nil
	}
}

// serve stops as soon as the rest of the queue cannot be served, so that a job costs the same however many wait.
func (m *Manager) serve(place command.Place) {
	key := []byte(place.Key)
	dry, idle := map[string]bool{}, 0 // the teams that have found nothing, and their members
	for w := range m.places.Members(place) {
		if dry[w.team] {
			continue
		}
		e := place.DB.Inspect(key)
		switch gone := !e.Exists() || e.Expired(); {
		case gone && m.needy.Count(place) == 0:
			return
		case (gone || e.Type() != w.wants) && !w.needsKeys:
		case w.client.Conn.Gone():
			m.Forget(w.client)
			w.client.Close()
		default:
			if m.rerun(w); w.team != "" && w.client.Is(client.Blocked) {
				dry[w.team] = true
				idle += m.teams.Count(teamAt{place, w.team})
			}
		}
		// A rerun may have had a client evicted, so the sum is checked before it is trusted.
		if n := m.places.Count(place); idle == n && m.membersOf(dry, place) == n {
			return
		}
	}
}

func (m *Manager) membersOf(teams map[string]bool, place command.Place) (n int) {
	for team := range teams {
		n += m.teams.Count(teamAt{place, team})
	}
	return n
}

func (m *Manager) rerun(w *waiter) {
	cl := w.client
	cl.Flags &^= client.Blocked
	mark := cl.BeginRequest()
	if m.retry(cl, w.spec, w.args); !cl.Is(client.Blocked) {
		m.Forget(cl)
	}
	cl.EndRequest(mark)
}

// Info writes the fields of INFO clients that concern waiting for keys.
func (m *Manager) Info(r *info.Report) {
	r.Field("clients_in_timeout_table", m.timed)
	r.Field("total_blocking_keys", m.places.Len())
	r.Field("total_blocking_keys_on_nokey", m.needy.Len())
}
