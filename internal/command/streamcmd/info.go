package streamcmd

import (
	"iter"

	"gyre/internal/command"
	"gyre/keyspace"
	"gyre/resp"
)

// fields writes the named fields of a map.
type fields struct {
	*resp.Writer
	call *command.Call
}

func (f fields) integer(name string, n int64) {
	f.BulkString(name)
	f.Int(n)
}

func (f fields) count(name string, n int) { f.integer(name, int64(n)) }

func (f fields) optional(name string, n int64, known bool) {
	if f.BulkString(name); known {
		f.Int(n)
	} else {
		f.Null()
	}
}

func (f fields) id(name string, id streamID) {
	f.BulkString(name)
	replyID(f.Writer, id)
}

// named starts a map of n fields, and writes the first.
func (f fields) named(n int, name []byte) {
	f.Map(n)
	f.BulkString("name")
	f.Bulk(name)
}

func (f fields) progress(s *keyspace.Stream, g keyspace.StreamGroup) {
	info := s.Info()
	lag, known := g.Lag(&info)
	f.id("last-delivered-id", g.LastID)
	f.optional("entries-read", g.EntriesRead, g.EntriesRead != keyspace.StreamUnknown)
	f.optional("lag", lag, known)
}

// overview starts a map of n fields with the seven that both forms of XINFO STREAM have.
func (f fields) overview(n int, s *keyspace.Stream) {
	info := s.Info()
	nodes, pages := s.IndexSize()
	f.Map(n)
	f.integer("length", info.Len)
	f.count("radix-tree-keys", nodes)
	f.count("radix-tree-nodes", pages)
	f.id("last-generated-id", info.LastID)
	f.id("max-deleted-entry-id", info.MaxDeleted)
	f.integer("entries-added", info.Added)
	f.id("recorded-first-entry-id", info.FirstID)
}

func (f fields) edge(name string, s *keyspace.Stream, last bool) {
	f.BulkString(name)
	if at := s.Range(streamID{}, keyspace.MaxStreamID(), last); at.Next() {
		replyEntry(f.call, &at)
	} else {
		f.Null()
	}
}

// pending writes how many entries are pending, and up to limit of them.
func (f fields) pending(all iter.Seq[keyspace.StreamPending], total, limit int, withOwner bool) {
	f.count("pel-count", total)
	f.BulkString("pending")
	f.Array(min(total, limit))
	for p := range all {
		if f.call.Abandoned {
			return
		}
		mark, words := f.Defer(), 3
		if replyID(f.Writer, p.ID); withOwner {
			f.Bulk(p.Owner)
			words++
		}
		f.Int(p.Time)
		f.Int(p.Count)
		f.SetArray(mark, words)
		if limit--; limit == 0 {
			return
		}
	}
}

// xinfo returns the handler of a subcommand that describes an existing stream.
func xinfo(describe func(*command.Call, fields, *keyspace.Stream) error) command.Handler {
	return func(c *command.Call) error {
		s, err := read(c, 2)
		if err != nil {
			return err
		}
		if !s.Exists() {
			return command.ErrNoSuchKey
		}
		return describe(c, fields{c.Out, c}, &s)
	}
}

func xinfoStream(c *command.Call, f fields, s *keyspace.Stream) error {
	if len(c.Args) > 3 {
		return xinfoFull(c, f, s)
	}
	f.overview(10, s)
	f.count("groups", s.GroupCount())
	f.edge("first-entry", s, false)
	f.edge("last-entry", s, true)
	return nil
}

// fullLimit reads "FULL [COUNT count]".
func fullLimit(c *command.Call) (int, error) {
	const usual = 10
	switch full := command.Is(c.Args[3], "full"); {
	case full && len(c.Args) == 4:
		return usual, nil
	case !full || len(c.Args) != 6 || !command.Is(c.Args[4], "count"):
		return 0, c.SubcommandSyntax()
	}
	count, err := c.IntArg(5)
	if count < 0 {
		count = usual
	}
	return orAll(count), err
}

func xinfoFull(c *command.Call, f fields, s *keyspace.Stream) error {
	limit, err := fullLimit(c)
	if err != nil {
		return err
	}
	f.overview(9, s)
	f.BulkString("entries")
	at := s.Range(streamID{}, keyspace.MaxStreamID(), false)
	replyEntries(c, &at, limit)
	f.BulkString("groups")
	f.Array(s.GroupCount())
	for g := range s.Groups() {
		f.named(7, g.Name)
		f.progress(s, g)
		f.pending(g.Pending(streamID{}), g.PendingCount(), limit, true)
		f.BulkString("consumers")
		f.Array(g.ConsumerCount())
		for consumer := range g.Consumers() {
			f.named(5, consumer.Name)
			f.integer("seen-time", consumer.Seen)
			f.integer("active-time", consumer.Active)
			f.pending(g.PendingOf(consumer, streamID{}), consumer.PendingCount(), limit, false)
		}
	}
	return nil
}

func xinfoGroups(_ *command.Call, f fields, s *keyspace.Stream) error {
	f.Array(s.GroupCount())
	for g := range s.Groups() {
		f.named(6, g.Name)
		f.count("consumers", g.ConsumerCount())
		f.count("pending", g.PendingCount())
		f.progress(s, g)
	}
	return nil
}

func xinfoConsumers(c *command.Call, f fields, s *keyspace.Stream) error {
	g, err := namedGroup(c, s)
	if err != nil {
		return err
	}
	f.Array(g.ConsumerCount())
	for consumer := range g.Consumers() {
		inactive := consumer.Active
		if inactive != keyspace.StreamUnknown {
			inactive = max(0, c.Now()-consumer.Active)
		}
		f.named(4, consumer.Name)
		f.count("pending", consumer.PendingCount())
		f.integer("idle", max(0, c.Now()-consumer.Seen))
		f.integer("inactive", inactive)
	}
	return nil
}
