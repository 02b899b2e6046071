package client

import (
	"slices"

	"gyre/internal/config"
)

// freeOutput is the unsent output that no limit forbids, so that a low limit
// does not refuse ordinary replies.
const freeOutput = 16 << 10

func (cl *Client) outputLimit() config.OutputLimit {
	cfg := cl.registry.env.Config
	switch cl.Kind() {
	case KindSubscriber:
		return cfg.OutputLimits.PubSub
	case KindReplica:
		limit := cfg.OutputLimits.Replica
		if limit.Hard != 0 {
			limit.Hard = max(limit.Hard, cfg.BacklogSize) // which is kept anyway
		}
		return limit
	case KindPrimary:
		return config.OutputLimit{}
	}
	return cfg.OutputLimits.Normal
}

// checkOutput closes the client if its unsent output is over its limit.
func (cl *Client) checkOutput() {
	if cl.Is(Closed) {
		cl.softSince = 0
		return
	}
	r, limit, now := cl.registry, cl.outputLimit(), cl.Call.Now()
	unsent := int64(cl.Unsent())
	if cl.Is(Replica) {
		unsent = cl.owed
	}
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
