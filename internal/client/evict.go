package client

import (
	"cmp"
	"slices"
)

// leastMemoryLimit leaves room to connect and put a mistaken limit right.
const leastMemoryLimit = 128 << 10

// Spare sets or clears NoEvict.
func (cl *Client) Spare(on bool) {
	if on == cl.Is(NoEvict) || cl.Is(Closed) {
		return
	}
	if cl.Set(NoEvict, on); on {
		cl.registry.spared++
	} else {
		cl.registry.spared--
	}
}

// CheckMemory applies maxmemory-clients after the client may have grown. Any
// client may be closed by it.
func (cl *Client) CheckMemory() {
	cl.recount()
	cl.registry.evict()
}

func (r *Registry) evict() {
	limit := r.env.Config.ClientMemoryLimit()
	if limit == 0 || r.spared == r.Len() {
		return
	}
	if limit = max(limit, leastMemoryLimit); r.Memory() > limit {
		r.evictDownTo(limit)
	}
}

// evictDownTo closes clients, largest first. It adds them up afresh, because the
// running total includes the input of closed ones until the end of the turn.
func (r *Registry) evictDownTo(limit int64) {
	type candidate struct {
		client *Client
		size   int64
	}
	candidates, total := make([]candidate, 0, r.Len()), int64(0)
	for cl := range r.All() {
		size := int64(cl.Memory())
		if total += size; !cl.Is(NoEvict) {
			candidates = append(candidates, candidate{cl, size})
		}
	}
	if total <= limit {
		return
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.size, a.size), cmp.Compare(b.client.ID, a.client.ID))
	})
	for _, c := range candidates {
		r.log.Noticef("Evicting client: %s", c.client)
		r.Evicted++
		c.client.Close()
		if total -= c.size; total <= limit {
			return
		}
	}
}
