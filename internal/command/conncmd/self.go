package conncmd

import (
	"slices"

	"gyre/internal/client"
	"gyre/internal/command"
)

func clientID(c *command.Call) error { return c.Int(client.Of(c).ID) }

func clientInfo(c *command.Call) error {
	c.Out.Verbatim("txt", client.Of(c).String()+"\n")
	return nil
}

// checkLabel refuses text that would break a line of CLIENT LIST.
func checkLabel(what string, text []byte) error {
	if slices.ContainsFunc(text, func(c byte) bool { return c < '!' || c > '~' }) {
		return command.Errorf("ERR %s cannot contain spaces, newlines or special characters.", what)
	}
	return nil
}

func setLabel(c *command.Call, field *string, what string) error {
	text := c.Args[len(c.Args)-1]
	if err := checkLabel(what, text); err != nil {
		return err
	}
	*field = string(text)
	return c.OK()
}

func clientSetname(c *command.Call) error { return setLabel(c, &client.Of(c).Name, "Client names") }

func clientGetname(c *command.Call) error {
	if name := client.Of(c).Name; name != "" {
		return c.Bulk([]byte(name))
	}
	return c.Null()
}

func clientSetinfo(c *command.Call) error {
	cl, attribute := client.Of(c), c.Args[2]
	switch {
	case command.Is(attribute, "lib-name"):
		return setLabel(c, &cl.LibName, string(attribute))
	case command.Is(attribute, "lib-ver"):
		return setLabel(c, &cl.LibVersion, string(attribute))
	}
	return command.Errorf("ERR Unrecognized option '%s'", command.Excerpt(attribute, len(attribute)))
}

func clientReply(c *command.Call) error {
	switch cl, mode := client.Of(c), c.Args[2]; {
	case command.Is(mode, "on"):
		cl.Flags &^= client.RepliesOff | client.SkipReply
		return c.OK()
	case command.Is(mode, "off"):
		cl.Flags |= client.RepliesOff
	case command.Is(mode, "skip"):
		cl.Set(client.SkipNextReply, !cl.Is(client.RepliesOff))
	default:
		return command.ErrSyntax
	}
	return nil
}

// onOrOff returns the handler of a subcommand that is a switch.
func onOrOff(set func(cl *client.Client, on bool)) command.Handler {
	return func(c *command.Call) error {
		on := command.Is(c.Args[2], "on")
		if !on && !command.Is(c.Args[2], "off") {
			return command.ErrSyntax
		}
		set(client.Of(c), on)
		return c.OK()
	}
}

func setNoTouch(cl *client.Client, on bool) { cl.Set(client.NoTouch, on) }
