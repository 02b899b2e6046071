package keyspace

import (
	"iter"

	"gyre/keyspace/internal/stream"
)

// Stream is a view of a stream. Unlike other collections it may be empty and
// exist. Only Info, Range, Group, Append, AddGroup and Load take a missing key.
//
// To encode a stream, read Info and walk Nodes and Groups; Load is the reverse.
type Stream struct{ Entry }

type (
	// StreamID names an entry of a stream.
	StreamID = stream.ID
	// StreamInfo holds a stream's counters.
	StreamInfo = stream.Info
	// StreamTrim says which of a stream's oldest entries are to go.
	StreamTrim = stream.Trim
	// StreamCursor walks over entries. It is valid until they change.
	StreamCursor = stream.Cursor
	// StreamGroup is a consumer group. It is valid until one is added or removed.
	StreamGroup = stream.Group
	// StreamConsumer is a member of a group. It is valid until one is added or removed.
	StreamConsumer = stream.Consumer
	// StreamPending describes an entry that was delivered and is not yet acknowledged.
	StreamPending = stream.Pending
	// StreamLoader builds a stream from the parts that a file holds, and verifies them.
	StreamLoader = stream.Loader
)

const (
	// StreamUnknown stands for a count or a time that a stream does not have.
	StreamUnknown = stream.Unknown
	// MaxStreamEntry is the most bytes of fields and values in one entry.
	MaxStreamEntry = stream.MaxEntry
)

// MaxStreamID returns the greatest ID. The least is the zero value.
func MaxStreamID() StreamID { return stream.MaxID() }

// Info returns the stream's counters.
func (s *Stream) Info() StreamInfo {
	if !s.Exists() {
		return StreamInfo{}
	}
	return s.body().Info
}

// SetCounters sets what Info returns. No entry may be above last.
func (s *Stream) SetCounters(last, maxDeleted StreamID, added int64) {
	b := s.body()
	b.LastID, b.MaxDeleted, b.Added = last, maxDeleted, added
}

// Append adds an entry of alternating fields and values, with an ID above the last.
func (s *Stream) Append(id StreamID, pairs [][]byte) {
	limits := stream.NodeLimits{Bytes: s.db.ks.limits.StreamBytes, Entries: s.db.ks.limits.StreamEntries}
	s.change(func(b *streamBody) { b.Append(s.heap(), limits, id, pairs) })
}

// Range returns a cursor over the entries from low to high, both included.
func (s *Stream) Range(low, high StreamID, backwards bool) StreamCursor {
	if !s.Exists() {
		return StreamCursor{}
	}
	return s.body().Range(low, high, backwards)
}

// Remove removes an entry and reports whether it was there. It needs no memory.
func (s *Stream) Remove(id StreamID) bool { return s.body().Delete(s.heap(), id) }

// Trim removes old entries and returns how many. It needs no memory.
func (s *Stream) Trim(t StreamTrim) int64 { return s.body().Trim(s.heap(), t) }

// Nodes yields the nodes whose base is an ID or above: the base, and the listpack
// as an RDB file has it.
func (s *Stream) Nodes(from StreamID) iter.Seq2[StreamID, []byte] { return s.body().Nodes(from) }

// FirstNode returns the base of the first node, or false.
func (s *Stream) FirstNode() (StreamID, bool) { return s.body().FirstNode() }

// IndexSize returns the number of nodes, and of the pages that index them.
func (s *Stream) IndexSize() (nodes, pages int) { return s.body().IndexSize() }

// GroupCount returns the number of groups.
func (s *Stream) GroupCount() int { return s.body().GroupCount() }

// Groups yields the groups in the order of their names.
func (s *Stream) Groups() iter.Seq[StreamGroup] { return s.body().Groups(s.heap()) }

// Group opens a group, or reports false.
func (s *Stream) Group(name []byte) (StreamGroup, bool) {
	if !s.Exists() {
		return StreamGroup{}, false
	}
	return s.body().Group(s.heap(), name)
}

// AddGroup adds a group with a new name.
func (s *Stream) AddGroup(name []byte, last StreamID, entriesRead int64) {
	s.change(func(b *streamBody) { b.AddGroup(s.heap(), name, last, entriesRead) })
}

// RemoveGroup removes a group and reports whether it was there. A large one is
// freed later, by Tidy.
func (s *Stream) RemoveGroup(name []byte) bool {
	removed := s.body().RemoveGroup(s.heap(), name)
	if removed != nil {
		s.db.ks.discard(removed)
	}
	return removed != nil
}

// Load makes a missing key an empty stream, and returns what fills it. Use it on
// a draft, and delete that if the loader gives an error.
func (s *Stream) Load() *StreamLoader {
	s.change(func(*streamBody) {})
	return s.body().Load(s.heap())
}
