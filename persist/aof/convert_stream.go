package aof

import (
	"cmp"
	"slices"

	"gyre/keyspace"
)

// stream rebuilds a stream. Only an entry that exists can be claimed, so one
// that is pending but deleted gets a stand-in until the groups are in place.
func (c *converter) stream(key []byte, s *keyspace.Stream) {
	info := s.Info()
	standIns := deletedButPending(s)
	if info.Len == 0 && len(standIns) == 0 {
		standIns = []keyspace.StreamID{{Seq: 1}} // Adding it creates the key.
	}
	c.entries(key, s, standIns)
	for group := range s.Groups() {
		c.group(key, group)
	}
	c.removeStandIns(key, info, standIns)

	c.startOn("XSETID", key, 5)
	c.id(info.LastID)
	c.option("ENTRIESADDED", max(info.Added, info.Len))
	c.out.BulkString("MAXDELETEDID")
	if info.LastID.Less(info.MaxDeleted) {
		info.MaxDeleted = info.LastID // Redis 7.0 can save this, but XSETID refuses it.
	}
	c.id(info.MaxDeleted)
}

// deletedButPending returns such IDs in order. It leaves out any above the last
// ID of a stream with entries, since XSETID could not then go back below them.
func deletedButPending(s *keyspace.Stream) (ids []keyspace.StreamID) {
	info := s.Info()
	for group := range s.Groups() {
		for p := range group.Pending(keyspace.StreamID{Seq: 1}) {
			if at := s.Range(p.ID, p.ID, false); !at.Next() && (info.Len == 0 || !info.LastID.Less(p.ID)) {
				ids = append(ids, p.ID)
			}
		}
	}
	slices.SortFunc(ids, func(a, b keyspace.StreamID) int {
		return cmp.Or(cmp.Compare(a.Millis, b.Millis), cmp.Compare(a.Seq, b.Seq))
	})
	return slices.Compact(ids)
}

func (c *converter) entries(key []byte, s *keyspace.Stream, standIns []keyspace.StreamID) {
	at := s.Range(keyspace.StreamID{}, keyspace.MaxStreamID(), false)
	for more := at.Next(); more || len(standIns) > 0; {
		if len(standIns) > 0 && (!more || standIns[0].Less(at.ID())) {
			c.startOn("XADD", key, 3)
			c.id(standIns[0])
			c.out.BulkString("")
			c.out.BulkString("")
			standIns = standIns[1:]
			continue
		}
		c.startOn("XADD", key, 1+2*at.Fields())
		c.id(at.ID())
		for range at.Fields() {
			name, value := at.Field()
			c.item(name)
			c.item(value)
		}
		more = at.Next()
	}
}

// removeStandIns trims those at the front, because XDEL would leave a greatest
// deleted ID, which XSETID cannot set back to zero.
func (c *converter) removeStandIns(key []byte, info keyspace.StreamInfo, standIns []keyspace.StreamID) {
	trim := false
	for _, id := range standIns {
		if info.Len == 0 || id.Less(info.FirstID) {
			trim = true
			continue
		}
		c.startOn("XDEL", key, 1)
		c.id(id)
	}
	if trim {
		c.startOn("XTRIM", key, 2)
		c.option("MAXLEN", info.Len)
	}
}

func (c *converter) group(key []byte, g keyspace.StreamGroup) {
	c.startOnGroup("CREATE", key, g, 3)
	c.id(g.LastID)
	c.option("ENTRIESREAD", g.EntriesRead)
	for consumer := range g.Consumers() {
		c.startOnGroup("CREATECONSUMER", key, g, 1)
		c.out.Bulk(consumer.Name)
	}
	for p := range g.Pending(keyspace.StreamID{}) {
		c.startOn("XCLAIM", key, 10)
		c.out.Bulk(g.Name)
		c.out.Bulk(p.Owner)
		c.out.BulkInt(0)
		c.id(p.ID)
		c.option("TIME", p.Time)
		c.option("RETRYCOUNT", p.Count)
		c.out.BulkString("JUSTID")
		c.out.BulkString("FORCE")
	}
}

func (c *converter) startOnGroup(subcommand string, key []byte, g keyspace.StreamGroup, more int) {
	c.start(2+more, "XGROUP", subcommand)
	c.out.Bulk(key)
	c.out.Bulk(g.Name)
}

func (c *converter) id(id keyspace.StreamID) {
	var text [41]byte
	c.out.Bulk(id.Append(text[:0]))
}

func (c *converter) option(name string, value int64) {
	c.out.BulkString(name)
	c.out.BulkInt(value)
}
