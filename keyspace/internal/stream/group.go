package stream

import (
	"iter"

	"gyre/keyspace/internal/alloc"
)

// Unknown stands for a count or a time that a stream does not have.
const Unknown = -1

type group struct {
	// LastID is that of the last entry delivered.
	LastID ID
	// EntriesRead counts the entries ever added up to LastID, or is Unknown.
	EntriesRead int64

	pending   tree[delivery]
	consumers directory[consumer]
	bytes     int // in blocks below the group
}

type consumer struct {
	// Seen and Active are the Unix milliseconds at which the consumer last asked
	// for entries and last got some. Active may be Unknown.
	Seen, Active int64

	owned tree[struct{}]
}

// Group is an open consumer group. Its fields, except Name, may be assigned to.
type Group struct {
	*group
	Name []byte
	heap *alloc.Heap
}

// Consumer is an open consumer. Its fields, except Name, may be assigned to.
type Consumer struct {
	*consumer
	Name   []byte
	number number
}

func (s *Stream) group(h *alloc.Heap, n number) Group {
	slot := s.groups.at(n)
	return Group{&slot.value, slot.name(), h}
}

// GroupCount returns the number of groups.
func (s *Stream) GroupCount() int { return int(s.groups.len) }

// Group opens a group, or reports false.
func (s *Stream) Group(h *alloc.Heap, name []byte) (Group, bool) {
	if n := s.groups.find(name); n != 0 {
		return s.group(h, n), true
	}
	return Group{}, false
}

// Groups yields the groups in the order of their names.
func (s *Stream) Groups(h *alloc.Heap) iter.Seq[Group] {
	return func(yield func(Group) bool) {
		s.groups.all()(func(n number) bool { return yield(s.group(h, n)) })
	}
}

// AddGroup adds a group with a new name.
func (s *Stream) AddGroup(h *alloc.Heap, name []byte, last ID, entriesRead int64) Group {
	return s.group(h, s.groups.add(s.account(h), name, group{LastID: last, EntriesRead: entriesRead}))
}

// RemovedGroup is memory that is waiting to be freed.
type RemovedGroup struct{ group group }

// RemoveGroup takes a group out, for the caller to release. It returns nil if there is none.
func (s *Stream) RemoveGroup(h *alloc.Heap, name []byte) *RemovedGroup {
	n := s.groups.find(name)
	if n == 0 {
		return nil
	}
	removed := &RemovedGroup{s.groups.at(n).value}
	s.groups.remove(s.account(h), n)
	return removed
}

// Release frees a slice of the group, and reports whether that was the last.
func (r *RemovedGroup) Release(h *alloc.Heap) bool {
	for range releaseSlice {
		if r.group.shed(h) {
			return true
		}
	}
	return false
}

// shed frees a few blocks, and reports whether none is left.
func (g *group) shed(h *alloc.Heap) bool {
	a := account{h, &g.bytes}
	switch {
	case g.pending.root != 0:
		g.pending.shed(a, nil)
	case g.consumers.len == 0:
		g.consumers.free(a)
		return true
	default:
		owned := &g.consumers.at(g.consumers.root).value.owned
		if owned.shed(a, nil); owned.root == 0 {
			g.consumers.remove(a, g.consumers.root)
		}
	}
	return false
}

func (g Group) account() account { return account{g.heap, &g.bytes} }

func (g Group) consumer(n number) Consumer {
	slot := g.consumers.at(n)
	return Consumer{&slot.value, slot.name(), n}
}

// ConsumerCount returns the number of consumers.
func (g Group) ConsumerCount() int { return int(g.consumers.len) }

// Consumer opens a consumer, or reports false.
func (g Group) Consumer(name []byte) (Consumer, bool) {
	if n := g.consumers.find(name); n != 0 {
		return g.consumer(n), true
	}
	return Consumer{}, false
}

// Consumers yields the consumers in the order of their names.
func (g Group) Consumers() iter.Seq[Consumer] {
	return func(yield func(Consumer) bool) {
		g.consumers.all()(func(n number) bool { return yield(g.consumer(n)) })
	}
}

// AddConsumer adds a consumer with a new name.
func (g Group) AddConsumer(name []byte, seen, active int64) Consumer {
	return g.consumer(g.consumers.add(g.account(), name, consumer{Seen: seen, Active: active}))
}

// RemoveConsumer removes a consumer, and what it has pending from the group.
func (g Group) RemoveConsumer(c Consumer) {
	a := g.account()
	for owned := range c.owned.all(ID{}) {
		g.pending.remove(a, owned.id)
	}
	for c.owned.root != 0 {
		c.owned.shed(a, nil)
	}
	g.consumers.remove(a, c.number)
}

// copyConsumers fills a new group from another. Adding pending entries in the
// order of their IDs leaves the pages full.
func (g Group) copyConsumers(from Group) {
	for c := range from.Consumers() {
		g.AddConsumer(c.Name, c.Seen, c.Active)
	}
	for p := range from.Pending(ID{}) {
		owner, _ := g.Consumer(p.Owner)
		g.Assign(owner, p.ID, p.Time, p.Count)
	}
}
