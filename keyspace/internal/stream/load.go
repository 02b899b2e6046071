package stream

import (
	"errors"
	"math"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// Loader fills an empty stream from parts that cannot be trusted. They come in
// the order of an RDB file:
//
//	Node... Info (Group Pending... (Consumer Owns...)...)... Finish
//
// After an error, and before Finish, the stream is fit only to be deleted.
type Loader struct {
	stream   *Stream
	heap     *alloc.Heap
	nodes    survey
	group    Group
	consumer Consumer
	unowned  int
}

// Load returns a Loader for an empty stream.
func (s *Stream) Load(h *alloc.Heap) *Loader { return &Loader{stream: s, heap: h} }

// Node verifies a node and adds a copy of it.
func (l *Loader) Node(base ID, b []byte) error {
	pack, err := listpack.Accept(b)
	if err != nil {
		return err
	}
	if len(pack) > math.MaxUint32-countRoom {
		return errors.New("a stream node is too large")
	}
	if tail := l.stream.nodes.last(); tail != nil && !tail.id.Less(base) {
		return errNodeOrder
	}
	if err := l.nodes.add(base, pack); err != nil {
		return err
	}
	copy(l.stream.addNode(l.stream.account(l.heap), base, len(pack)+countRoom), pack)
	return nil
}

// Info sets the stream's counters. FirstID and Len are taken from the nodes
// instead: early versions of Redis miscounted, and later ones keep their count.
func (l *Loader) Info(info Info) error {
	switch {
	case info.Len != 0 && l.stream.nodes.len == 0:
		return errors.New("a stream has a length but no entries")
	case info.LastID.Less(l.nodes.last):
		return errors.New("a stream has an entry above its last ID")
	}
	info.FirstID, info.Len, info.Added = l.nodes.first, l.nodes.live, max(info.Added, l.nodes.live)
	l.stream.Info = info
	return nil
}

// Group adds a group.
func (l *Loader) Group(name []byte, last ID, entriesRead int64) error {
	if l.stream.groups.find(name) != 0 {
		return errors.New("a stream has two groups of one name")
	}
	l.group = l.stream.AddGroup(l.heap, name, last, entriesRead)
	return nil
}

// Pending adds a pending entry to the last group.
func (l *Loader) Pending(id ID, time, count int64) error {
	if l.group.pending.find(id) != nil {
		return errors.New("a stream's group has an entry pending twice")
	}
	l.group.pending.insert(l.group.account(), id, delivery{time: time, count: count})
	l.unowned++
	return nil
}

// Consumer adds a consumer to the last group.
func (l *Loader) Consumer(name []byte, seen, active int64) error {
	if l.group.consumers.find(name) != 0 {
		return errors.New("a stream's group has two consumers of one name")
	}
	l.consumer = l.group.AddConsumer(name, seen, active)
	return nil
}

// Owns gives one of the last group's pending entries to the last consumer.
func (l *Loader) Owns(id ID) error {
	d := l.group.pending.find(id)
	if d == nil || d.owner != 0 {
		return errors.New("a stream's consumer has an entry that is not pending, or is another's")
	}
	l.consumer.owned.insert(l.group.account(), id, struct{}{})
	d.owner = l.consumer.number
	l.unowned--
	return nil
}

// Finish verifies that nothing is missing.
func (l *Loader) Finish() error {
	if l.unowned != 0 {
		return errors.New("a stream has a pending entry with no consumer")
	}
	return nil
}
