package client

import "gyre/internal/command"

// Become makes the client a Replica or a Primary. Its requests get no replies
// from then on, and it is never disconnected for maxmemory-clients.
func (cl *Client) Become(role Flag) {
	cl.Flags |= role
	cl.Spare(true)
	cl.Call.MayBlock = false
	cl.Call.Replayed = role == Primary
}

// Relay queues bytes that are no reply to a request, and takes the buffer over.
// Like a reply that shows data, they may have to wait for the AOF.
func (cl *Client) Relay(b []byte) {
	cl.spill()
	cl.Out.Buf = b
	cl.spill()
	cl.Ran |= command.ReadOnly
	cl.scheduleFlush()
}

// Owe says how much of the shared stream a replica has yet to be sent, and
// applies its output limit to that.
func (cl *Client) Owe(bytes int64) {
	if cl.owed = bytes; bytes > freeOutput || cl.softSince != 0 {
		cl.checkOutput()
	}
}
