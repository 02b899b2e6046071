package conncmd

import (
	"bytes"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/version"
)

func ping(c *command.Call) error {
	switch {
	case len(c.Args) > 2:
		return c.Spec.WrongArity()
	case client.Of(c).Is(client.Subscribed) && !c.Out.RESP3:
		c.Out.Array(2)
		c.Out.BulkString("pong")
		return c.Bulk(bytes.Join(c.Args[1:], nil))
	case len(c.Args) == 2:
		return echo(c)
	}
	c.Out.Raw([]byte("+PONG\r\n"))
	return nil
}

func echo(c *command.Call) error { return c.Bulk(c.Args[1]) }

func selectDB(c *command.Call) error {
	db, err := c.DBArg(1)
	if err != nil {
		return err
	}
	c.DB = db
	return c.OK()
}

func quit(c *command.Call) error {
	client.Of(c).Finish()
	return c.OK()
}

func (f family) reset(c *command.Call) error {
	cl := client.Of(c)
	f.host.Reset(cl)
	cl.Flags &^= client.RepliesOff | client.SkipNextReply | client.NoTouch
	cl.Spare(false)
	cl.Name, c.DB, c.Out.RESP3 = "", c.Keyspace.DB(0), false
	c.Out.Simple("RESET")
	return nil
}

func (f family) auth(c *command.Call) error {
	var user []byte
	switch len(c.Args) {
	case 2:
	case 3:
		user = c.Args[1]
	default:
		return command.ErrSyntax
	}
	if err := f.host.Authenticate(client.Of(c), user, c.Args[len(c.Args)-1]); err != nil {
		return err
	}
	return c.OK()
}

type greeting struct {
	protocol             int64
	user, password, name []byte // nil unless given
}

func parseGreeting(c *command.Call) (g greeting, err error) {
	g.protocol = int64(client.Of(c).Protocol())
	if len(c.Args) == 1 {
		return g, nil
	}
	if g.protocol, err = c.IntArg(1); err != nil {
		return g, command.Error("ERR Protocol version is not an integer or out of range")
	}
	if g.protocol != 2 && g.protocol != 3 {
		return g, command.Error("NOPROTO unsupported protocol version")
	}
	for rest := c.Args[2:]; len(rest) > 0 && err == nil; {
		switch {
		case command.Is(rest[0], "auth") && len(rest) >= 3:
			g.user, g.password, rest = rest[1], rest[2], rest[3:]
		case command.Is(rest[0], "setname") && len(rest) >= 2:
			g.name, rest = rest[1], rest[2:]
			err = checkLabel("Client names", g.name)
		default:
			err = command.Errorf("ERR Syntax error in HELLO option '%s'", command.Excerpt(rest[0], len(rest[0])))
		}
	}
	return g, err
}

func (f family) hello(c *command.Call) error {
	cl := client.Of(c)
	g, err := parseGreeting(c)
	if err == nil && g.user != nil {
		err = f.host.Authenticate(cl, g.user, g.password)
	}
	if err != nil {
		return err
	}
	if !cl.Is(client.Authenticated) {
		return command.Error("NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO " +
			"<proto> AUTH <user> <pass> option can be used to authenticate the client and select the RESP protocol " +
			"version at the same time")
	}
	if g.name != nil {
		cl.Name = string(g.name)
	}
	c.Out.RESP3 = g.protocol == 3

	text := func(name, value string) { c.Out.BulkString(name); c.Out.BulkString(value) }
	number := func(name string, value int64) { c.Out.BulkString(name); c.Out.Int(value) }
	c.Out.Map(7)
	text("server", "redis")
	text("version", version.Redis)
	number("proto", g.protocol)
	number("id", cl.ID)
	text("mode", "standalone")
	text("role", f.host.Role())
	c.Out.BulkString("modules")
	c.Out.Array(0)
	return nil
}
