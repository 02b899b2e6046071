package client

// spillSize is the size from which replies move to the connection's queue
// between commands, so that a long pipeline's replies are never copied to grow.
const spillSize = 48 << 10

// grower gives a client's writer its buffers. A client holds none between
// turns, so its first reply in a turn always comes here.
type grower Client

func (g *grower) Grow(buf []byte, capacity int) []byte {
	cl := (*Client)(g)
	cl.scheduleFlush()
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

// EndReply is called when the client's output ends with a whole reply.
func (cl *Client) EndReply() {
	if len(cl.Out.Buf) >= spillSize {
		cl.spill()
	}
}

func (cl *Client) spill() {
	cl.registry.BytesOut += int64(len(cl.Out.Buf))
	cl.Conn.Send(cl.Out.Buf)
	cl.Out.Buf = nil
}

// Unsent returns the bytes of replies that have not reached the socket.
func (cl *Client) Unsent() int { return len(cl.Out.Buf) + cl.Conn.Pending() }

// Flush hands every client's replies to its connection.
func (r *Registry) Flush() {
	for i, cl := range r.unflushed {
		r.unflushed[i] = nil
		cl.Flags &^= unflushed
		cl.spill()
		if cl.Is(CloseAfterReply) {
			cl.Conn.CloseAfterWrite()
		}
	}
	r.unflushed = r.unflushed[:0]
}
