package tracking

import (
	"gyre/internal/client"
	. "gyre/internal/command"
)

// Commands declares the subcommands of CLIENT that concern tracking.
func (m *Manager) Commands() Group {
	const anytime = NoScript | Loading | Stale
	return Group{Name: "connection", ACL: CatConnection, Specs: []Spec{
		{Name: "client|tracking", Arity: -3, Flags: anytime, Run: m.tracking,
			Since: "6.0.0", Summary: "Asks to be told when keys that this connection caches change.",
			Syntax: "<ON | OFF> [REDIRECT client-id] [PREFIX prefix] ... [BCAST] [OPTIN] [OPTOUT] [NOLOOP]"},
		{Name: "client|caching", Arity: 3, Flags: anytime, Run: m.caching,
			Since: "6.0.0", Syntax: "<YES | NO>", Summary: "Says whether the keys of the next command will be cached."},
		{Name: "client|getredir", Arity: 2, Flags: anytime, Run: func(c *Call) error { return c.Int(client.Of(c).RedirectID()) },
			Since: "6.0.0", Summary: "Tells which connection gets this one's invalidations."},
		{Name: "client|trackinginfo", Arity: 2, Flags: anytime, Run: m.trackingInfo,
			Since: "6.2.0", Summary: "Describes this connection's tracking."},
	}}
}

type options struct {
	mode
	broadcast bool
	redirect  int64
	prefixes  []string
}

func (m *Manager) parseOptions(c *Call) (o options, err error) {
	for i := 3; i < len(c.Args); i++ {
		switch word, more := c.Args[i], i+1 < len(c.Args); {
		case Is(word, "bcast"):
			o.broadcast = true
		case Is(word, "optin"):
			o.optIn = true
		case Is(word, "optout"):
			o.optOut = true
		case Is(word, "noloop"):
			o.noLoop = true
		case Is(word, "prefix") && more:
			i++
			o.prefixes = append(o.prefixes, string(c.Args[i]))
		case Is(word, "redirect") && more:
			if i++; o.redirect != 0 {
				return o, Error("ERR A client can only redirect to a single other client")
			}
			if o.redirect, err = c.IntArg(i); err != nil {
				return o, err
			}
			if m.clients.ByID(o.redirect) == nil {
				return o, Error("ERR The client ID you want redirect to does not exist")
			}
		default:
			return o, ErrSyntax
		}
	}
	return o, nil
}

func (m *Manager) tracking(c *Call) error {
	cl := client.Of(c)
	o, err := m.parseOptions(c)
	switch {
	case err != nil:
		return err
	case Is(c.Args[2], "off"):
		m.Forget(cl)
		return c.OK()
	case !Is(c.Args[2], "on"):
		return ErrSyntax
	}
	if err := m.checkOptions(cl, o); err != nil {
		return err
	}
	cl.Flags = cl.Flags&^client.BrokenForward | client.Tracking
	cl.Set(client.Broadcast, o.broadcast)
	cl.Redirect, m.modes[cl] = o.redirect, o.mode
	if o.broadcast && o.prefixes == nil {
		o.prefixes = []string{""}
	}
	m.prefixes.join(cl, o.prefixes)
	return c.OK()
}

func (m *Manager) checkOptions(cl *client.Client, o options) error {
	const turnOff = " before disabling tracking for this client, and then re-enabling it with a different mode."
	switch was := m.modes[cl]; {
	case !o.broadcast && o.prefixes != nil:
		return Error("ERR PREFIX option requires BCAST mode to be enabled")
	case cl.Is(client.Tracking) && cl.Is(client.Broadcast) != o.broadcast:
		return Error("ERR You can't switch BCAST mode on/off" + turnOff)
	case o.broadcast && (o.optIn || o.optOut):
		return Error("ERR OPTIN and OPTOUT are not compatible with BCAST")
	case o.optIn && o.optOut:
		return Error("ERR You can't specify both OPTIN mode and OPTOUT mode")
	case o.optIn && was.optOut || o.optOut && was.optIn:
		return Error("ERR You can't switch OPTIN/OPTOUT mode" + turnOff)
	}
	return checkOverlap(o.prefixes, m.prefixes.sorted[cl])
}

func (m *Manager) caching(c *Call) error {
	cl := client.Of(c)
	switch mode, yes, no := m.modes[cl], Is(c.Args[2], "yes"), Is(c.Args[2], "no"); {
	case !cl.Is(client.Tracking):
		return Error("ERR CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled")
	case yes && !mode.optIn:
		return Error("ERR CLIENT CACHING YES is only valid when tracking is enabled in OPTIN mode.")
	case no && !mode.optOut:
		return Error("ERR CLIENT CACHING NO is only valid when tracking is enabled in OPTOUT mode.")
	case !yes && !no:
		return ErrSyntax
	}
	cl.Flags |= client.CachingChosen
	return c.OK()
}

func (m *Manager) trackingInfo(c *Call) error {
	cl := client.Of(c)
	mode, chosen := m.modes[cl], cl.Is(client.CachingChosen)
	c.Out.Map(3)
	c.Out.BulkString("flags")
	mark, n := c.Out.Defer(), 0
	for _, flag := range [...]struct {
		name string
		on   bool
	}{
		{"on", cl.Is(client.Tracking)}, {"off", !cl.Is(client.Tracking)}, {"bcast", cl.Is(client.Broadcast)},
		{"optin", mode.optIn}, {"caching-yes", mode.optIn && chosen}, {"optout", mode.optOut}, {"caching-no", mode.optOut && chosen},
		{"noloop", mode.noLoop}, {"broken_redirect", cl.Is(client.BrokenForward)},
	} {
		if flag.on {
			c.Out.BulkString(flag.name)
			n++
		}
	}
	c.Out.SetSet(mark, n)
	c.Out.BulkString("redirect")
	c.Out.Int(cl.RedirectID())
	c.Out.BulkString("prefixes")
	return c.Strings(m.prefixes.sorted[cl])
}
