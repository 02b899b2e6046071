package client

import (
	"gyre/resp"
)

// spillSize is the size from which replies move to the connection's queue
// between commands, so that a long pipeline's replies are never copied to grow.
const spillSize = 48 << 10

// silent are the states in which a client gets no reply.
const silent = RepliesOff | SkipReply | Replica | Primary

// grower gives a client's writer its buffers. A client holds none between
// turns, so its first reply in a turn always comes here.
type grower Client

func (g *grower) Grow(buf []byte, capacity int) []byte {
	cl := (*Client)(g)
	cl.scheduleFlush()
	if len(buf) >= spillSize && !cl.Is(silent) {
		// One reply can be of any size, so the limits cannot wait for its end.
		cl.checkOutput()
		cl.CheckMemory()
	}
	loop := cl.registry.loop
	grown := append(loop.Buffer(capacity), buf...)
	if buf != nil {
		loop.Recycle(buf)
	}
	return grown
}

func (cl *Client) scheduleFlush() {
	if !cl.Is(unflushed) {
		cl.Flags |= unflushed
		cl.registry.unflushed = append(cl.registry.unflushed, cl)
	}
}

// endReply is called when the client's output ends with a whole reply.
func (cl *Client) endReply() {
	if len(cl.Out.Buf) >= spillSize {
		cl.spill()
	}
}

func (cl *Client) spill() {
	cl.registry.BytesOut += int64(len(cl.Out.Buf))
	cl.fresh += len(cl.Out.Buf)
	cl.Conn.Send(cl.Out.Buf)
	cl.Out.Buf = nil
	cl.recount()
	if cl.Conn.Pending() > freeOutput || cl.softSince != 0 {
		cl.checkOutput()
		cl.Set(Lagging, cl.lags())
	}
}

// Pushes returns the writer for a message that the client has not asked for.
// Call EndPush after each. If the client's own command is running, the message
// waits for the end of its reply.
func (cl *Client) Pushes() *resp.Writer {
	if r := cl.registry; r.current == cl {
		r.pushes.RESP3 = cl.Out.RESP3
		return &r.pushes
	}
	return &cl.Out
}

// EndPush follows a message written to Pushes.
func (cl *Client) EndPush() {
	if cl.registry.current != cl {
		cl.endReply()
	}
}

// BeginRequest notes that the client's request is about to be served, and
// returns where its reply will start.
func (cl *Client) BeginRequest() (mark int) {
	cl.registry.current = cl
	return len(cl.Out.Buf)
}

// EndRequest follows the reply to a request.
func (cl *Client) EndRequest(mark int) {
	r := cl.registry
	r.current = nil
	if cl.Is(silent|SkipNextReply) && !cl.Is(Blocked|Postponed) {
		cl.silence(mark)
	}
	if r.pushes.Buf != nil {
		cl.Out.Raw(r.pushes.Buf)
		r.pushes.Buf = nil
	}
	cl.endReply()
}

// EndLateReply follows a reply that ends a wait, written from mark on outside
// the client's own request.
func (cl *Client) EndLateReply(mark int) {
	cl.silence(mark)
	cl.endReply()
}

// silence takes back a reply that the client is not to get.
func (cl *Client) silence(mark int) {
	if cl.Is(silent) {
		cl.Out.Buf = cl.Out.Buf[:mark]
	}
	cl.Set(SkipReply, cl.Is(SkipNextReply))
	cl.Flags &^= SkipNextReply
}

// Unsent returns the bytes of replies that have not reached the socket.
func (cl *Client) Unsent() int { return len(cl.Out.Buf) + cl.Conn.Pending() }

// Flush hands every client's replies to its connection, which sends those that
// the gate lets through.
func (r *Registry) Flush(gate Gate) {
	r.release(gate.Safe)
	for i, cl := range r.unflushed {
		if r.unflushed[i] = nil; cl == r.interrupted {
			ran := cl.Ran
			cl.pass(gate) // for what it has spilled; the rest of its output ends in half a reply
			cl.Ran = ran
			continue
		}
		cl.Flags &^= unflushed
		cl.spill()
		cl.pass(gate)
		if cl.Is(CloseAfterReply) {
			cl.Conn.CloseAfterWrite()
		}
	}
	if r.unflushed = r.unflushed[:0]; r.interrupted != nil && r.interrupted.Is(unflushed) {
		r.unflushed = append(r.unflushed, r.interrupted)
	}
	r.evict()
}
