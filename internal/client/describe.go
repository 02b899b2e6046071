package client

import (
	"fmt"
	"net/netip"

	"gyre/eventloop"
)

// Addr returns the address that the client connected from.
func (cl *Client) Addr() string { return cl.formatAddr(cl.Conn.RemoteAddr()) }

// LocalAddr returns the address that the client connected to.
func (cl *Client) LocalAddr() string { return cl.formatAddr(cl.Conn.LocalAddr()) }

func (cl *Client) formatAddr(addr netip.AddrPort) string {
	if !addr.IsValid() {
		return cl.Conn.Listener().Addr().String() + ":0"
	}
	return addr.String()
}

// IsLocal reports whether a connection came by loopback or a Unix socket.
func IsLocal(conn *eventloop.Conn) bool {
	addr := conn.RemoteAddr()
	return !addr.IsValid() || addr.Addr().IsLoopback()
}

// Protocol returns the version of RESP that the client speaks.
func (cl *Client) Protocol() int {
	if cl.Out.RESP3 {
		return 3
	}
	return 2
}

// RedirectID returns Redirect, or -1 if the client is not tracking keys.
func (cl *Client) RedirectID() int64 {
	if cl.Is(Tracking) {
		return cl.Redirect
	}
	return -1
}

// String returns the client's line in CLIENT LIST, without the newline.
// Arguments are never copied out of the read buffer, and a client keeps no spare
// buffer, so the fields for those are zero.
func (cl *Client) String() string {
	now, pending := cl.Call.Now(), max(cl.Conn.Pending(), int(cl.owed))
	queued, events, last := -1, "r", "NULL"
	if cl.Is(InMulti) {
		queued = cl.Queue.Len()
	}
	if pending > 0 {
		events = "rw"
	}
	if cl.LastCommand != nil {
		last = cl.LastCommand.Name
	}
	return fmt.Sprintf("id=%d addr=%s laddr=%s fd=%d name=%s age=%d idle=%d flags=%s db=%d sub=%d psub=%d ssub=%d multi=%d "+
		"qbuf=%d qbuf-free=0 argv-mem=0 multi-mem=%d rbs=%d rbp=%d obl=%d oll=%d omem=%d tot-mem=%d "+
		"events=%s cmd=%s user=%s redir=%d resp=%d lib-name=%s lib-ver=%s",
		cl.ID, cl.Addr(), cl.LocalAddr(), cl.Conn.FD(), cl.Name, (now-cl.Created)/1000, (now-cl.LastActive)/1000,
		cl.flagLetters(), cl.Call.DB.Index(), cl.Channels, cl.Patterns, cl.ShardChannels, queued,
		cl.Conn.Buffered(), cl.Queue.Size(), cap(cl.Out.Buf), len(cl.Out.Buf), len(cl.Out.Buf),
		(pending+spillSize-1)/spillSize, pending, cl.Memory(),
		events, last, cl.User.Name(), cl.RedirectID(), cl.Protocol(), cl.LibName, cl.LibVersion)
}

func (cl *Client) flagLetters() string {
	var letters []byte
	for _, f := range [...]struct {
		letter byte
		on     bool
	}{
		{'O', cl.Is(Monitoring)},
		{'S', cl.Is(Replica)},
		{'M', cl.Is(Primary)},
		{'P', cl.Is(Subscribed)},
		{'x', cl.Is(InMulti)},
		{'b', cl.Is(Blocked | Postponed)},
		{'t', cl.Is(Tracking)},
		{'R', cl.Is(BrokenForward)},
		{'B', cl.Is(Broadcast)},
		{'d', cl.Is(WatchBroken)},
		{'c', cl.Is(CloseAfterReply)},
		{'A', cl.Is(Closed)},
		{'U', !cl.Conn.RemoteAddr().IsValid()},
		{'e', cl.Is(NoEvict) && !cl.Is(Replica|Primary)},
		{'T', cl.Is(NoTouch)},
	} {
		if f.on {
			letters = append(letters, f.letter)
		}
	}
	if letters == nil {
		return "N"
	}
	return string(letters)
}
