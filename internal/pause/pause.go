// Package pause implements CLIENT PAUSE: it says which commands have to wait.
// It belongs to the event loop.
package pause

import (
	"time"

	"gyre/eventloop"
	. "gyre/internal/command"
)

// Gate is open, closed to writes, or closed.
type Gate struct {
	writes, all bool // by CLIENT PAUSE
	holders     int  // in the server, of writes
	until       time.Time
	timer       *eventloop.Timer
	changed     func()
}

// New returns an open gate, which calls changed whenever it moves.
func New(loop *eventloop.Loop, changed func()) *Gate {
	g := &Gate{changed: changed}
	g.timer = loop.NewTimer(g.open)
	return g
}

// Holds reports whether a command with these flags has to wait.
func (g *Gate) Holds(flags Flag) bool {
	return (g.writes || g.holders > 0) && (g.all || flags&(Write|MayReplicate) != 0)
}

// HoldWrites closes the gate to writes until release is called, whatever clients say.
func (g *Gate) HoldWrites() (release func()) {
	g.holders++
	g.changed()
	return func() {
		g.holders--
		g.changed()
	}
}

func (g *Gate) open() {
	g.timer.Stop()
	g.writes, g.all, g.until = false, false, time.Time{}
	g.changed()
}

// Commands declares CLIENT PAUSE and CLIENT UNPAUSE.
func (g *Gate) Commands() Group {
	const admin = Admin | NoScript | Loading | Stale
	return Group{Name: "connection", ACL: CatConnection, Specs: []Spec{
		{Name: "client|pause", Arity: -3, Flags: admin, Run: g.pause,
			Since: "3.0.0", Syntax: "timeout [WRITE | ALL]", Summary: "Makes writes, or all commands, wait for some milliseconds."},
		{Name: "client|unpause", Arity: 2, Flags: admin, Run: g.unpause,
			Since: "6.2.0", Summary: "Ends a pause."},
	}}
}

// pause never shortens or loosens a pause that is in force.
func (g *Gate) pause(c *Call) error {
	if len(c.Args) > 4 {
		return c.SubcommandSyntax()
	}
	all := len(c.Args) == 3 || Is(c.Args[3], "all")
	if !all && !Is(c.Args[3], "write") {
		return Error("ERR CLIENT PAUSE mode must be WRITE or ALL")
	}
	length, err := c.MillisTimeout(2)
	if err != nil {
		return err
	}
	if until := time.Now().Add(length); until.After(g.until) {
		g.until = until
		g.timer.Reset(length)
	}
	g.writes, g.all = true, g.all || all
	g.changed()
	return c.OK()
}

func (g *Gate) unpause(c *Call) error {
	g.open()
	return c.OK()
}
