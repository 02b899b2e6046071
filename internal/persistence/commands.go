package persistence

import (
	"math"
	"time"

	. "gyre/internal/command"
	"gyre/internal/command/debugcmd"
)

const errSaveUnderWay Error = "ERR Background save already in progress"

// Commands declares the commands that write files.
func (m *Manager) Commands() Group {
	const admin = Admin | NoScript | NoAsyncLoading
	return Group{Name: "server", Specs: []Spec{
		{Name: "save", Arity: 1, Flags: admin | NoMulti, Run: m.save,
			Since: "1.0.0", Summary: "Writes a snapshot, while all clients wait."},
		{Name: "bgsave", Arity: -1, Flags: admin, Run: m.bgsave,
			Since: "1.0.0", Syntax: "[SCHEDULE]", Summary: "Writes a snapshot in the background."},
		{Name: "bgrewriteaof", Arity: 1, Flags: admin, Run: m.bgrewriteaof,
			Since: "1.0.0", Summary: "Replaces the append-only file with a snapshot, in the background."},
		{Name: "lastsave", Arity: 1, Flags: Loading | Stale | Fast, ACL: CatAdmin | CatDangerous, Tips: Nondeterministic,
			Run:   func(c *Call) error { return c.Int(m.saving.lastSuccess.Unix()) },
			Since: "1.0.0", Summary: "Tells the Unix time of the last snapshot that was saved."},
	}}
}

func (m *Manager) save(c *Call) error {
	if m.saving.underWay() {
		return errSaveUnderWay
	}
	if m.Save() != nil {
		return Error("ERR")
	}
	return c.OK()
}

// A snapshot must not fall inside a transaction, which is a caller that cannot block.

func (m *Manager) bgsave(c *Call) error {
	schedule := len(c.Args) == 2 && Is(c.Args[1], "schedule")
	switch {
	case len(c.Args) > 1 && !schedule:
		return ErrSyntax
	case m.saving.underWay():
		return errSaveUnderWay
	case c.MayBlock && !m.isBusy():
		m.startSave()
		c.Out.Simple("Background saving started")
	case schedule || !c.MayBlock:
		m.saving.scheduled = true
		c.Out.Simple("Background saving scheduled")
	default:
		return Error("ERR Another child process is active (AOF?): can't BGSAVE right now. Use BGSAVE SCHEDULE in order " +
			"to schedule a BGSAVE whenever possible.")
	}
	return nil
}

func (m *Manager) bgrewriteaof(c *Call) error {
	switch {
	case m.appending.underWay():
		return Error("ERR Background append only file rewriting already in progress")
	case c.MayBlock && m.scheduleRewrite():
		c.Out.Simple("Background append only file rewriting started")
	default:
		m.appending.scheduled = true
		c.Out.Simple("Background append only file rewriting scheduled")
	}
	return nil
}

// DebugTools returns the subcommands of DEBUG that load files.
func (m *Manager) DebugTools() []debugcmd.Tool {
	return []debugcmd.Tool{
		{Name: "RELOAD", Max: 3, Run: m.unlessLoading(m.reload), Syntax: "[NOSAVE] [NOFLUSH] [MERGE]",
			Summary: "Saves a snapshot and loads it. NOFLUSH adds its keys to those there, and MERGE lets it replace them."},
		{Name: "LOADAOF", Run: m.unlessLoading(m.loadAOF),
			Summary: "Replaces the data with that of the append-only file."},
		{Name: "AOF-FLUSH-SLEEP", Min: 1, Max: 1, Run: m.setWriteDelay, Syntax: "microseconds",
			Summary: "Stops the event loop for this long before each write to the append-only file."},
	}
}

func (m *Manager) setWriteDelay(c *Call) error {
	micros, err := c.IntArgIn(2, 0, math.MaxInt32)
	if err != nil {
		return err
	}
	m.appending.writeDelay = time.Duration(micros) * time.Microsecond
	return c.OK()
}

func (m *Manager) unlessLoading(run Handler) Handler {
	return func(c *Call) error {
		if m.loading != nil {
			return errLoading
		}
		return run(c)
	}
}

func (m *Manager) reload(c *Call) error {
	save, flush, merge := true, true, false
	for _, arg := range c.Args[2:] {
		switch {
		case Is(arg, "nosave"):
			save = false
		case Is(arg, "noflush"):
			flush = false
		case Is(arg, "merge"):
			merge = true
		default:
			return Error("ERR DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.")
		}
	}
	if save && m.Save() != nil {
		return Error("ERR")
	}
	l := m.newLoading()
	options, into := l.rdbOptions(), l.keys
	if options.Replace = merge; !flush {
		into, options.Function = m.Keyspace, m.Scripts.Loader(merge)
	}
	err := l.readRDB(into, options)
	if err == nil && flush {
		m.adopt(l)
	} else {
		l.discard()
	}
	if err != nil {
		m.Log.Warningf("DEBUG RELOAD: %v", err)
		return Error("ERR Error trying to load the RDB dump, check server logs.")
	}
	return c.OK()
}

func (m *Manager) loadAOF(c *Call) error {
	l := m.newLoading()
	err := m.completeLog()
	if err == nil {
		_, err = l.readAOF()
	}
	if err != nil {
		l.discard()
		m.Log.Warningf("DEBUG LOADAOF: %v", err)
		return Error("ERR Error trying to load the AOF files, check server logs.")
	}
	m.adopt(l)
	return c.OK()
}
