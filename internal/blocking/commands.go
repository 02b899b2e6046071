package blocking

import . "gyre/internal/command"

// Commands declares CLIENT UNBLOCK.
func (m *Manager) Commands() Group {
	return Group{Name: "connection", ACL: CatConnection, Specs: []Spec{
		{Name: "client|unblock", Arity: -3, Flags: Admin | NoScript | Loading | Stale, Run: m.unblock,
			Since: "5.0.0", Syntax: "client-id [TIMEOUT | ERROR]", Summary: "Ends another connection's wait in a blocking command."},
	}}
}

func (m *Manager) unblock(c *Call) error {
	var reply error
	switch {
	case len(c.Args) > 4:
		return c.SubcommandSyntax()
	case len(c.Args) == 3 || Is(c.Args[3], "timeout"):
	case Is(c.Args[3], "error"):
		reply = Error("UNBLOCKED client unblocked via CLIENT UNBLOCK")
	default:
		return Error("ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR")
	}
	id, err := c.IntArg(2)
	if err != nil {
		return err
	}
	cl := m.clients.ByID(id)
	if m.waiters[cl] == nil {
		return c.Int(0)
	}
	m.interrupt(cl, reply)
	return c.Int(1)
}
