// Package multi implements transactions: MULTI, EXEC and WATCH. It belongs to
// the event loop.
package multi

import (
	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/roster"
)

// Executor runs one queued command for a client and writes its reply.
type Executor func(cl *client.Client, spec *command.Spec, args [][]byte)

// Manager runs transactions and knows who watches which key.
type Manager struct {
	execute  Executor
	watchers roster.Roster[command.Place, *client.Client]
	// wasDue holds the watches on keys that were due and could not be removed.
	wasDue roster.Roster[command.Place, *client.Client]
}

// New returns a Manager that runs queued commands with execute.
func New(execute Executor) *Manager { return &Manager{execute: execute} }

// Commands declares the family.
func (m *Manager) Commands() command.Group {
	const (
		anytime = command.NoScript | command.Loading | command.Stale
		quick   = anytime | command.Fast | command.AllowBusy
	)
	return command.Group{Name: "transactions", ACL: command.CatTransaction, Specs: []command.Spec{
		{Name: "multi", Arity: 1, Flags: quick | command.Immediate, Run: m.multi,
			Since: "1.2.0", Summary: "Starts queueing commands for EXEC."},
		{Name: "exec", Arity: 1, Flags: anytime | command.SkipSlowlog | command.Immediate, Run: m.exec,
			Since: "1.2.0", Summary: "Runs the queued commands as one step, unless a watched key has changed."},
		{Name: "discard", Arity: 1, Flags: quick | command.Immediate, Run: m.discard,
			Since: "2.0.0", Summary: "Drops the queued commands."},
		{Name: "watch", Arity: -2, Flags: quick | command.Immediate, Keys: command.KeyRange(1, -1, command.RO), Run: m.watch,
			Since: "2.2.0", Syntax: "key ...", Summary: "Makes the next EXEC depend on keys staying unchanged."},
		{Name: "unwatch", Arity: 1, Flags: quick, Run: m.unwatch,
			Since: "2.2.0", Summary: "Stops watching keys."},
	}}
}

func (m *Manager) multi(c *command.Call) error {
	cl := client.Of(c)
	if cl.Is(client.InMulti) {
		return command.Error("ERR MULTI calls can not be nested")
	}
	cl.Flags |= client.InMulti
	return c.OK()
}

// Enqueue adds a request to the client's open transaction and replies.
func Enqueue(cl *client.Client, spec *command.Spec, args [][]byte) {
	// A transaction that is bound to fail is not worth the memory.
	if !cl.Is(client.MultiFailed | client.WatchBroken) {
		cl.Queue.Add(spec, args)
	}
	cl.Out.Simple("QUEUED")
}

func (m *Manager) exec(c *command.Call) error {
	cl := client.Of(c)
	if !cl.Is(client.InMulti) {
		return command.Error("ERR EXEC without MULTI")
	}
	defer m.Forget(cl)
	m.checkDeadlines(cl)
	switch {
	case cl.Is(client.MultiFailed):
		return command.Error("EXECABORT Transaction discarded because of previous errors.")
	case cl.Is(client.WatchBroken):
		cl.Ran |= command.ReadOnly // The reply shows another client's write.
		c.Out.NullArray()
		return nil
	}
	m.leaveAll(cl)
	c.Out.Array(cl.Queue.Len())
	mayBlock := c.MayBlock
	c.MayBlock = false
	for spec, args := range cl.Queue.All() {
		m.execute(cl, spec, args)
	}
	c.MayBlock = mayBlock
	return nil
}

func (m *Manager) discard(c *command.Call) error {
	cl := client.Of(c)
	if !cl.Is(client.InMulti) {
		return command.Error("ERR DISCARD without MULTI")
	}
	m.Forget(cl)
	return c.OK()
}

// Forget ends a client's transaction and its watches.
func (m *Manager) Forget(cl *client.Client) {
	cl.Flags &^= client.InMulti | client.MultiFailed | client.WatchBroken
	cl.Queue = client.Queue{}
	m.leaveAll(cl)
}
