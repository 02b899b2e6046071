package client

import (
	"slices"

	"gyre/internal/command"
)

// Offsets are one instant's places in the journal and in the replication stream.
type Offsets struct{ Journal, Stream int64 }

// Gate says which replies may leave.
type Gate struct {
	Latest Offsets // after the latest write
	Safe   int64   // writes up to here in the journal may be acknowledged
	Reads  bool    // replies that only show writes wait as well
}

// hold is output that waits until the gate is safe up to an offset.
type hold struct {
	client *Client
	bytes  int
	until  int64
}

// WroteInTurn reports whether the client may have written since Wrote was set.
func (cl *Client) WroteInTurn() bool { return cl.Ran&(command.Write|command.MayReplicate) != 0 }

// pass holds this turn's output back if the gate, or earlier output, requires it.
func (cl *Client) pass(gate Gate) {
	const showsData = command.Write | command.ReadOnly | command.MayReplicate
	until := cl.heldUntil
	if cl.WroteInTurn() {
		cl.Wrote = gate.Latest
	}
	if cl.Ran&command.Write != 0 || gate.Reads && (cl.Ran&showsData != 0 || cl.Is(Subscribed|Tracking)) {
		until = gate.Latest.Journal
	}
	if until > gate.Safe {
		cl.heldUntil = until
		cl.Conn.Hold(cl.fresh)
		cl.registry.holds = append(cl.registry.holds, hold{cl, cl.fresh, until})
	}
	cl.Ran, cl.fresh = 0, 0
}

func (r *Registry) release(safe int64) {
	r.holds = slices.DeleteFunc(r.holds, func(h hold) bool {
		if h.until <= safe {
			h.client.Conn.Release(h.bytes)
		}
		return h.until <= safe
	})
}
