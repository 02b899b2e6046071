package replication

import (
	"crypto/rand"
	"encoding/hex"
	"strings"

	"gyre/internal/replication/backlog"
	"gyre/internal/replication/upstream"
)

// stream is the history of the data. Two servers with the same ID and offset
// have the same data.
type stream struct {
	id     string
	offset int64
	// The stream is the same as the one with previousID, up to branchedAt.
	previousID string
	branchedAt int64
	// backlog is nil while nobody could know the ID. Nothing is counted then.
	backlog *backlog.Backlog
}

// RandomID returns a new ID for a stream, or for a run of a server.
func RandomID() string {
	var id [upstream.IDLength / 2]byte
	_, _ = rand.Read(id[:]) // It cannot fail.
	return hex.EncodeToString(id[:])
}

func newStream() stream { return stream{id: RandomID()} }

// abandon starts a stream that has nothing in common with any other.
func (s *stream) abandon() { *s = stream{id: RandomID(), offset: s.offset} }

// restart takes up a stream at an offset, with nothing of what came before.
func (s *stream) restart(id string, offset int64) {
	*s = stream{id: id, offset: offset, backlog: backlog.New(offset)}
}

// branch gives the stream another ID from here on.
func (s *stream) branch(id string) { s.id, s.previousID, s.branchedAt = id, s.id, s.offset }

func (s *stream) append(b []byte) {
	s.backlog.Append(b)
	s.offset += int64(len(b))
}

// continues reports whether the backlog has all that follows an offset in the stream with an ID.
func (s *stream) continues(id string, offset int64) bool {
	known := strings.EqualFold(id, s.id) || id != "" && strings.EqualFold(id, s.previousID) && offset <= s.branchedAt
	return known && s.backlog != nil && s.backlog.Start() <= offset && offset <= s.offset
}
