package rdb

import (
	"encoding/binary"

	"gyre/keyspace"
)

const rawIDSize = 16

func (e *encoder) number(n uint64) { e.data = appendLength(e.data, n) }

func (e *encoder) id(id keyspace.StreamID) {
	e.number(id.Millis)
	e.number(id.Seq)
}

func (e *encoder) rawID(id keyspace.StreamID) {
	e.data = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(e.data, id.Millis), id.Seq)
}

func (e *encoder) stream(s *keyspace.Stream) {
	nodes, _ := s.IndexSize()
	e.length(nodes)
	for base, node := range s.Nodes(keyspace.StreamID{}) {
		e.length(rawIDSize)
		e.rawID(base)
		e.part(node)
	}
	info := s.Info()
	e.number(uint64(info.Len))
	e.id(info.LastID)
	e.id(info.FirstID)
	e.id(info.MaxDeleted)
	e.number(uint64(info.Added))
	e.length(s.GroupCount())
	for g := range s.Groups() {
		e.group(g)
	}
}

func (e *encoder) group(g keyspace.StreamGroup) {
	e.part(g.Name)
	e.id(g.LastID)
	e.number(uint64(g.EntriesRead))
	e.length(g.PendingCount())
	for p := range g.Pending(keyspace.StreamID{}) {
		e.rawID(p.ID)
		e.millis(p.Time)
		e.number(uint64(p.Count))
		e.rest()
	}
	e.length(g.ConsumerCount())
	for consumer := range g.Consumers() {
		e.part(consumer.Name)
		e.millis(consumer.Seen)
		e.length(consumer.PendingCount())
		for p := range g.PendingOf(consumer, keyspace.StreamID{}) {
			e.rawID(p.ID)
			e.rest()
		}
	}
}
