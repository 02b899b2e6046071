package keyspace

import (
	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/stream"
)

type streamBody = stream.Stream

func (s *Stream) body() *streamBody { return bodyAs[streamBody](&s.Entry) }

func (s *Stream) heap() *alloc.Heap { return s.db.ks.heap }

// change runs a change that may create the key, which stays missing if it panics.
func (s *Stream) change(apply func(*streamBody)) {
	if s.Exists() {
		apply(s.body())
		return
	}
	at := alloc.New[streamBody](s.heap())
	s.resetToBody(chunkedStream, alloc.Ref(at), NoDeadline, func() { apply(at.Get()) })
}
