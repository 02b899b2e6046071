package client

import (
	"slices"

	"gyre/internal/config"
)

// freeOutput is the unsent output that no limit forbids, so that a low limit
// does not refuse ordinary replies.
const freeOutput = 16 << 10

func (cl *Client) outputLimit() config.OutputLimit {
	limits := &cl.registry.env.Config.OutputLimits
	switch cl.Kind() {
	case Subscriber:
		return limits.PubSub
	case Replica:
		return limits.Replica
	}
	return limits.Normal
}

// checkOutput closes the client if its unsent output is over its limit.
func (cl *Client) checkOutput() {
	if cl.Is(Closed) {
		cl.softSince = 0
		return
	}
	r, limit, now := cl.registry, cl.outputLimit(), cl.Call.Now()
	unsent := int64(cl.Unsent())
	if unsent <= freeOutput {
		unsent = 0
	}
	if limit.Soft == 0 || unsent < limit.Soft {
		cl.softSince = 0
	} else if cl.softSince == 0 {
		cl.softSince = now
		if !slices.Contains(r.slow, cl) {
			r.slow = append(r.slow, cl)
		}
	}
	if limit.Hard != 0 && unsent >= limit.Hard || cl.softSince != 0 && (now-cl.softSince)/1000 > limit.Seconds {
		r.log.Warningf("Client %s closed for overcoming of output buffer limits.", cl)
		r.OverLimit++
		cl.Close()
	}
}

// CheckSlowReaders applies the soft limit to clients that get no new output.
func (r *Registry) CheckSlowReaders() {
	for _, cl := range r.slow {
		cl.checkOutput()
	}
	r.slow = slices.DeleteFunc(r.slow, func(cl *Client) bool { return cl.softSince == 0 })
}
