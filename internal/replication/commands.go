package replication

import (
	"math"
	"strings"

	"gyre/internal/client"
	. "gyre/internal/command"
	"gyre/internal/command/debugcmd"
	"gyre/internal/config"
	"gyre/resp"
)

// Commands declares the commands that set replication up.
func (m *Manager) Commands() Group {
	const (
		admin     = Admin | NoScript
		syncs     = admin | NoAsyncLoading | NoMulti
		following = admin | NoAsyncLoading | Stale
		primary   = "<<host port> | <NO ONE>>"
	)
	return Group{Name: "server", Specs: []Spec{
		{Name: "replicaof", Arity: 3, Flags: following, Run: m.replicaOf,
			Since: "5.0.0", Syntax: primary, Summary: "Makes the server a replica of another, or a primary."},
		{Name: "slaveof", Arity: 3, Flags: following, Run: m.replicaOf, Replaced: "5.0.0: REPLICAOF",
			Since: "1.0.0", Syntax: primary, Summary: "Makes the server a replica of another, or a primary."},
		{Name: "failover", Arity: -1, Flags: admin | Stale, Run: m.failoverCommand,
			Since: "6.2.0", Syntax: "[TO host port [FORCE]] [ABORT] [TIMEOUT milliseconds]",
			Summary: "Changes places with a replica, once that has every write."},
		{Name: "role", Arity: 1, Flags: NoScript | Loading | Stale | Fast, ACL: CatAdmin | CatDangerous, Run: m.role,
			Since: "2.8.12", Summary: "Tells whether the server is a primary or a replica, and of whom."},
		{Name: "replconf", Arity: -1, Flags: admin | Loading | Stale | AllowBusy | System, Run: m.replconf,
			Since: "3.0.0", Summary: "Carries what a replica and its primary tell each other."},
		{Name: "psync", Arity: -3, Flags: syncs, Run: m.psync,
			Since: "2.8.0", Syntax: "replicationid offset", Summary: "Asks for the replication stream from an offset on."},
		{Name: "sync", Arity: 1, Flags: syncs, Run: m.psync,
			Since: "1.0.0", Summary: "Asks for a snapshot and the replication stream after it."},
	}}
}

// WaitCommands declares the commands that wait for a client's writes to be safe.
func (m *Manager) WaitCommands() Group {
	const tips = "request_policy:all_shards response_policy:agg_min"
	return Group{Name: "generic", ACL: CatConnection, Specs: []Spec{
		{Name: "wait", Arity: 3, Run: m.wait, Tips: tips,
			Since: "3.0.0", Syntax: "numreplicas timeout", Summary: "Waits until replicas have the connection's writes."},
		{Name: "waitaof", Arity: 4, Flags: NoScript, Run: m.waitAOF, Tips: tips,
			Since: "7.2.0", Syntax: "numlocal numreplicas timeout",
			Summary: "Waits until the connection's writes are synced to append-only files."},
	}}
}

// DebugTools returns the subcommands of DEBUG that concern the stream.
func (m *Manager) DebugTools() []debugcmd.Tool {
	return []debugcmd.Tool{
		{Name: "CHANGE-REPL-ID", Summary: "Gives the replication stream a new ID, so that nobody can resume it.",
			Run: func(c *Call) error {
				m.stream.id, m.stream.previousID = RandomID(), ""
				return c.OK()
			}},
		{Name: "REPLICATE", Min: 1, Max: math.MaxInt, Syntax: "command [arg ...]", Summary: "Sends a command to the replicas without running it.",
			Run: func(c *Call) error {
				m.Distribute()
				m.Append(resp.AppendCommand(nil, c.Args[2:]...))
				return c.OK()
			}},
	}
}

func (m *Manager) replicaOf(c *Call) error {
	if m.failover != nil {
		return Error("ERR REPLICAOF not allowed while failing over.")
	}
	if Is(c.Args[1], "no") && Is(c.Args[2], "one") {
		if m.link != nil {
			m.promote()
			m.Log.Noticef("MASTER MODE enabled (user request from %s)", client.Of(c).Addr())
		}
		return c.OK()
	}
	port, err := c.IntArgIn(2, 0, math.MaxUint16)
	primary := config.Address{Host: string(c.Args[1]), Port: int(port)}
	switch {
	case err != nil:
		return Error("ERR Invalid master port")
	case !isHost(primary.Host):
		return Error("ERR Invalid master host")
	case m.link != nil && sameAddress(primary, m.Config.ReplicaOf):
		c.Out.Simple("OK Already connected to specified master")
		return nil
	}
	m.Log.Noticef("REPLICAOF %s enabled (user request from %s)", primary, client.Of(c).Addr())
	m.follow(primary, false)
	return c.OK()
}

// isHost reports whether a name is one word wherever it is shown: in INFO, and in a config file.
func isHost(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r == ',' || r == '=' })
}

func (m *Manager) psync(c *Call) (err error) {
	cl := client.Of(c)
	if cl.Is(client.Replica) {
		return nil
	}
	if len(c.Args) > 3 && Is(c.Args[3], "failover") {
		if err := m.takeOver(string(c.Args[1])); err != nil {
			return err
		}
	}
	switch {
	case m.failover != nil:
		return Error("NOMASTERLINK Can't SYNC while failing over")
	case m.link != nil && m.link.state != connected:
		return Error("NOMASTERLINK Can't SYNC while not connected with my master")
	case cl.Is(client.Subscribed | client.Tracking | client.Primary):
		return Error("ERR SYNC and PSYNC are invalid with pending output")
	}
	id, first := "", int64(0)
	if len(c.Args) > 1 {
		if first, err = c.IntArg(2); err != nil {
			return err
		}
		id = string(c.Args[1])
	}
	r := m.replicas.of(cl)
	r.mute = len(c.Args) == 1
	m.replicas.resync(r, id, max(first, 0)-1)
	return nil
}

// takeOver is the replica's part in a FAILOVER.
func (m *Manager) takeOver(id string) error {
	switch {
	case m.link == nil:
		return Error("ERR PSYNC FAILOVER can't be sent to a master.")
	case !strings.EqualFold(id, m.stream.id):
		return Error("ERR PSYNC FAILOVER replid must match my replid.")
	}
	m.promote()
	m.Log.Noticef("MASTER MODE enabled (failover request)")
	return nil
}
