package observe

import (
	"fmt"
	"slices"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/resp"
)

// maxKeptLine keeps one huge request from holding memory for good.
const maxKeptLine = 64 << 10

type monitors struct {
	clients []*client.Client
	line    []byte // to be used again
}

func (o *Observer) monitor(c *command.Call) error {
	cl := client.Of(c)
	if !c.MayBlock {
		return command.Error("ERR MONITOR isn't allowed for DENY BLOCKING client")
	} else if cl.Is(client.Monitoring) {
		return nil
	}
	cl.Flags |= client.Monitoring
	o.monitors.clients = append(o.monitors.clients, cl)
	return c.OK()
}

// Forget ends a client's MONITOR, if it has one.
func (o *Observer) Forget(cl *client.Client) {
	if cl.Is(client.Monitoring) {
		cl.Flags &^= client.Monitoring
		o.monitors.clients = slices.DeleteFunc(o.monitors.clients, func(other *client.Client) bool { return other == cl })
	}
}

// showOnce leaves out the commands that were shown as they began, or when they first blocked.
func (o *Observer) showOnce(cl *client.Client, c *command.Call, spec *command.Spec, args [][]byte) {
	if cl.Spent == 0 && !spec.Is(command.SkipMonitor) {
		o.show(c, spec, args)
	}
}

func (o *Observer) show(c *command.Call, spec *command.Spec, args [][]byte) {
	if spec.Is(command.Admin) {
		return
	}
	now := o.unixMicro()
	line := fmt.Appendf(o.monitors.line[:0], "+%d.%06d [%d %s]", now/1e6, now%1e6, c.DB.Index(), origin(c))
	for _, arg := range spec.Shown(args) {
		line = resp.AppendQuoted(append(line, ' '), arg)
	}
	line = append(line, "\r\n"...)
	for _, cl := range o.monitors.clients {
		if !cl.Is(client.Closed) {
			cl.Pushes().Raw(line)
			cl.EndPush()
		}
	}
	if cap(line) <= maxKeptLine {
		o.monitors.line = line
	}
}

func origin(c *command.Call) string {
	switch cl := client.Of(c); {
	case c.Scripted:
		return "lua"
	case !cl.Conn.RemoteAddr().IsValid():
		return "unix:" + cl.Conn.Listener().Addr().String()
	default:
		return cl.Addr()
	}
}
