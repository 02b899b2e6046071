// Package conncmd holds the commands about connections: the handshake, CLIENT
// and their small relatives.
package conncmd

import (
	"gyre/internal/client"
	. "gyre/internal/command"
)

// Host is what these commands need from the server.
type Host interface {
	// Authenticate logs a client in, or returns the error to reply with. A nil
	// user is the default one, as in AUTH with one argument.
	Authenticate(cl *client.Client, user, password []byte) error
	// HasUser reports whether a user exists.
	HasUser(name string) bool
	// Reset returns a client to the state of a new connection, as far as that is
	// kept outside package client.
	Reset(cl *client.Client)
	// Role returns "master" or "replica".
	Role() string
}

type family struct {
	host    Host
	clients *client.Registry
}

// Commands declares the family.
func Commands(host Host, clients *client.Registry) Group {
	const (
		anytime   = NoScript | Loading | Stale
		handshake = anytime | Fast | NoAuth | AllowBusy
	)
	f := family{host, clients}
	return Group{Name: "connection", ACL: CatConnection, Specs: []Spec{
		{Name: "ping", Arity: -1, Flags: Fast | Subscribed, Run: ping, Tips: ToAllShards,
			Since: "1.0.0", Syntax: "[message]", Summary: "Checks that the server answers."},
		{Name: "echo", Arity: 2, Flags: Loading | Stale | Fast, Run: echo,
			Since: "1.0.0", Syntax: "message", Summary: "Sends a message back."},
		{Name: "select", Arity: 2, Flags: Loading | Stale | Fast, Run: selectDB,
			Since: "1.0.0", Syntax: "index", Summary: "Switches the connection to another database."},
		{Name: "quit", Arity: -1, Flags: handshake | Immediate | Subscribed, Run: quit,
			Since: "1.0.0", Summary: "Closes the connection after its replies.", Replaced: "7.2.0: closing the connection"},
		{Name: "reset", Arity: 1, Flags: handshake | Immediate | Subscribed, Run: f.reset,
			Since: "6.2.0", Summary: "Makes the connection as it was when new."},
		{Name: "auth", Arity: -2, Flags: handshake, Redact: SecretFrom(1), Run: f.auth,
			Since: "1.0.0", Syntax: "[username] password", Summary: "Logs the connection in."},
		{Name: "hello", Arity: -1, Flags: handshake, Redact: SecretAfter(1, map[string]int{"auth": 2}), Run: f.hello,
			Since: "6.0.0", Syntax: "[protover [AUTH username password] [SETNAME clientname]]",
			Summary: "Chooses the protocol version, and describes the server."},

		{Name: "client", Arity: -2, Since: "2.4.0", Summary: "Inspects and controls connections."},
		{Name: "client|id", Arity: 2, Flags: anytime, Run: clientID,
			Since: "5.0.0", Summary: "Tells this connection's number."},
		{Name: "client|info", Arity: 2, Flags: anytime, Run: clientInfo, Tips: Nondeterministic,
			Since: "6.2.0", Summary: "Describes this connection."},
		{Name: "client|list", Arity: -2, Flags: anytime | Admin, Run: f.clientList, Tips: Nondeterministic,
			Since: "2.4.0", Syntax: "[TYPE <NORMAL | MASTER | REPLICA | PUBSUB>] [ID client-id ...]", Summary: "Describes connections."},
		{Name: "client|kill", Arity: -3, Flags: anytime | Admin, Run: f.clientKill,
			Since: "2.4.0", Summary: "Closes the connections that match every filter.",
			Syntax: "<ip:port | <ID client-id | TYPE <NORMAL | MASTER | SLAVE | REPLICA | PUBSUB> | USER username | " +
				"ADDR ip:port | LADDR ip:port | SKIPME <YES | NO>> ...>"},
		{Name: "client|setname", Arity: 3, Flags: anytime, Run: clientSetname, Tips: ToAllNodes,
			Since: "2.6.9", Syntax: "connection-name", Summary: "Names this connection."},
		{Name: "client|getname", Arity: 2, Flags: anytime, Run: clientGetname,
			Since: "2.6.9", Summary: "Tells this connection's name."},
		{Name: "client|setinfo", Arity: 4, Flags: anytime, Run: clientSetinfo, Tips: ToAllNodes,
			Since: "7.2.0", Syntax: "<LIB-NAME libname | LIB-VER libver>", Summary: "Says which library this connection uses."},
		{Name: "client|reply", Arity: 3, Flags: anytime, Run: clientReply,
			Since: "3.2.0", Syntax: "<ON | OFF | SKIP>", Summary: "Turns replies on or off, or skips the next one."},
		{Name: "client|no-evict", Arity: 3, Flags: anytime | Admin, Run: onOrOff((*client.Client).Spare),
			Since: "7.0.0", Syntax: "<ON | OFF>", Summary: "Says whether maxmemory-clients spares this connection."},
		{Name: "client|no-touch", Arity: 3, Flags: anytime, Run: onOrOff(setNoTouch),
			Since: "7.2.0", Syntax: "<ON | OFF>", Summary: "Says whether eviction overlooks this connection's use of keys."},
		Help("client", "5.0.0"),
	}}
}
