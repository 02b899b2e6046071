package client

// With maxmemory set and no limit on clients, slow readers are held back and not
// disconnected, once all clients together hold more than their allowance.
const (
	allowanceDivisor = 10 // of maxmemory
	leastAllowance   = 16 << 20
	// muchOutput is the unsent output from which a client is a slow reader.
	muchOutput = 64 << 10
)

func (cl *Client) lags() bool {
	cfg := cl.registry.env.Config
	budget, limit := cfg.MemoryLimit(), cfg.OutputLimits.Normal
	return budget > 0 && cfg.ClientMemoryLimit() == 0 && limit.Hard == 0 && limit.Soft == 0 &&
		cl.Kind() == KindNormal && cl.Conn.Pending() > muchOutput &&
		cl.registry.Memory() > max(budget/allowanceDivisor, leastAllowance)
}

// WaitsToRead reports whether the client's backlog of requests, of some bytes,
// is to wait until it has read its replies. If so, it is offered again then.
//
// Input is still received meanwhile, so that a client that writes everything
// before it reads does not hang. The wait therefore ends when the backlog costs
// more than the replies do, or nears the limit that would disconnect the client.
func (cl *Client) WaitsToRead(backlog int) bool {
	if !cl.Is(Lagging) {
		return false
	}
	if cl.lags() && backlog < cl.Conn.Pending() &&
		int64(backlog+cl.Queue.Size()) < cl.registry.env.Config.ClientQueryBufferLimit/2 {
		cl.Conn.ResumeAfterWrite()
		return true
	}
	cl.Flags &^= Lagging
	return false
}
