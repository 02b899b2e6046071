package stream

import "iter"

type delivery struct {
	time, count int64
	owner       number // zero only while a Loader works
}

// Pending describes an entry that was delivered and is not yet acknowledged.
type Pending struct {
	ID    ID
	Owner []byte // the consumer's name
	Time  int64  // of the last delivery, in Unix milliseconds
	Count int64  // of deliveries
}

func (g Group) describe(c *cell[delivery]) (Pending, bool) {
	if c == nil {
		return Pending{}, false
	}
	return Pending{c.id, g.consumers.at(c.value.owner).name(), c.value.time, c.value.count}, true
}

// PendingCount returns the number of the group's pending entries.
func (g Group) PendingCount() int { return g.pending.len }

// PendingCount returns the number of the consumer's pending entries.
func (c Consumer) PendingCount() int { return c.owned.len }

// FirstPending returns the first pending entry from an ID on, or false.
func (g Group) FirstPending(from ID) (Pending, bool) { return g.describe(g.pending.ceiling(from)) }

// FirstPendingOf is FirstPending for one consumer's entries.
func (g Group) FirstPendingOf(c Consumer, from ID) (Pending, bool) {
	if owned := c.owned.ceiling(from); owned != nil {
		return g.FirstPending(owned.id)
	}
	return Pending{}, false
}

// LastPending returns the last pending entry, or false.
func (g Group) LastPending() (Pending, bool) { return g.describe(g.pending.last()) }

// Pending yields the pending entries from an ID on. None may be added or removed meanwhile.
func (g Group) Pending(from ID) iter.Seq[Pending] {
	return func(yield func(Pending) bool) {
		for c := range g.pending.all(from) {
			if p, _ := g.describe(c); !yield(p) {
				return
			}
		}
	}
}

// PendingOf is Pending for one consumer's entries. None may change hands meanwhile.
func (g Group) PendingOf(c Consumer, from ID) iter.Seq[Pending] {
	return func(yield func(Pending) bool) {
		for owned := range c.owned.all(from) {
			if p, _ := g.FirstPending(owned.id); !yield(p) {
				return
			}
		}
	}
}

// Assign makes an entry pending with a consumer, whoever had it before.
func (g Group) Assign(to Consumer, id ID, time, count int64) {
	a, now := g.account(), delivery{time, count, to.number}
	known := g.pending.find(id)
	if known == nil {
		leaf := to.owned.reserve(a, id)
		g.pending.insert(a, id, now)
		to.owned.place(leaf, id, struct{}{})
		return
	}
	if known.owner != to.number {
		to.owned.insert(a, id, struct{}{})
		g.consumer(known.owner).owned.remove(a, id)
	}
	*known = now
}

// Acknowledge ends an entry's being pending, and reports whether it was.
func (g Group) Acknowledge(id ID) bool {
	was, found := g.pending.remove(g.account(), id)
	if found {
		g.consumer(was.owner).owned.remove(g.account(), id)
	}
	return found
}
