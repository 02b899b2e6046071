// Package client holds what the server knows about each of its clients, and
// gets their replies to their connections. Everything here belongs to the
// event loop.
package client

import (
	"time"

	"gyre/eventloop"
	"gyre/internal/acl"
	"gyre/internal/command"
	"gyre/resp"
)

// Flag is a state that a client is in, or a set of them.
type Flag uint32

// The states of a client.
const (
	Authenticated   Flag = 1 << iota
	InMulti              // commands are being queued
	MultiFailed          // one was refused, so EXEC will be
	WatchBroken          // a watched key has changed
	RepliesOff           // CLIENT REPLY OFF
	SkipNextReply        // CLIENT REPLY SKIP
	SkipReply            // the command after it is running
	CloseAfterReply      // no more requests will be read
	Closed
	Blocked       // waits inside a command
	Postponed     // has a request that may not start yet
	Subscribed    // to any channel or pattern
	Tracking      // caches keys, and is told when they change
	Broadcast     // by prefix, whatever it has read
	BrokenForward // the client that was to be told in its place has gone
	CachingChosen // CLIENT CACHING applies to the next command
	NoTouch       // its commands leave the last use of keys as it is
	NoEvict       // is never disconnected for maxmemory-clients
	Lagging       // may have to read its replies before more of its requests run
	Replica       // is fed this server's replication stream
	Primary       // feeds this server its own
	Monitoring    // is shown every command

	unflushed // listed in Registry.unflushed
)

// Client is one connection's state.
type Client struct {
	Flags       Flag
	User        *acl.User   // nil for one that the server trusts with everything
	Out         resp.Writer // anything written here is sent at the end of the turn
	Decoder     resp.Decoder
	Conn        *eventloop.Conn
	LastCommand *command.Spec
	LastActive  int64 // Unix milliseconds
	Call        command.Call
	Queue       Queue

	ID                        int64
	Created                   int64 // Unix milliseconds
	Name, LibName, LibVersion string

	Channels, Patterns, ShardChannels int   // that it subscribes to
	Redirect                          int64 // the client that gets its invalidations, or zero

	// Ran has the flags of the commands that it has run in this turn, and Wrote
	// is where the last earlier turn in which it wrote ended.
	Ran   command.Flag
	Wrote Offsets
	// Spent is how long its blocked command has run so far. It is zero only if there is none.
	Spent time.Duration

	registry  *Registry
	fresh     int   // bytes sent to the connection in this turn
	heldUntil int64 // the offset that its latest held output waits for
	softSince int64 // when its unsent output passed the soft limit, or zero
	owed      int64 // bytes, to a replica

	interests [interestKinds]int // bytes
	counted   int                // its part of Registry.memory
}

// Of returns the client that made a call.
func Of(c *command.Call) *Client { return c.Caller.(*Client) }

// ACLUser implements acl.Caller.
func (cl *Client) ACLUser() *acl.User { return cl.User }

// Is reports whether the client is in any of the states.
func (cl *Client) Is(flags Flag) bool { return cl.Flags&flags != 0 }

// Set puts the client in the states, or takes it out of them.
func (cl *Client) Set(flags Flag, on bool) {
	if on {
		cl.Flags |= flags
	} else {
		cl.Flags &^= flags
	}
}

// Close disconnects the client without sending what it is still owed.
func (cl *Client) Close() {
	cl.Spare(false)
	cl.Flags |= Closed
	cl.Call.Abandoned = true
	cl.recount()
	delete(cl.registry.byID, cl.ID)
	cl.Conn.Close()
}

// Finish disconnects the client once it has been sent its replies.
func (cl *Client) Finish() {
	cl.Flags |= CloseAfterReply
	cl.scheduleFlush()
}

// Kind is the role of a client, as CLIENT LIST and CLIENT KILL name it.
type Kind uint8

// The kinds of client.
const (
	KindNormal Kind = iota
	KindReplica
	KindSubscriber
	KindPrimary
)

// Kind returns the client's role.
func (cl *Client) Kind() Kind {
	switch {
	case cl.Is(Primary):
		return KindPrimary
	case cl.Is(Replica):
		return KindReplica
	case cl.Is(Subscribed):
		return KindSubscriber
	}
	return KindNormal
}
