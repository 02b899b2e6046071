package server

import (
	"math"
	"time"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/keyspace"
	"gyre/resp"
)

const (
	// batchSize is how many pipelined requests are decoded before the first runs.
	// It is about as many cache misses as a processor can have under way.
	batchSize = 32
	// fairShare is how long one client may keep the loop before the others get a turn.
	fairShare = time.Millisecond
	// maxKeptArgs keeps one huge request from holding memory for good.
	maxKeptArgs = 1 << 14
)

// batch is a run of decoded requests. All clients share it.
type batch struct {
	requests []request
	args     [][]byte
}

type request struct {
	spec *command.Spec // nil if unknown
	args [][]byte
	end  int // offset in the input after this request
}

// stopsReading are the states in which a client's requests are left unread.
const stopsReading = client.CloseAfterReply | client.Closed | client.Blocked | client.Postponed

// read serves the requests in a client's input and returns the bytes it used.
func (s *Server) read(cl *client.Client, in []byte) (used int) {
	s.tick()
	cl.LastActive = s.keys.Now()
	until := s.clock.elapsed + fairShare
	cl.CheckMemory()
	for more := true; more && used < len(in) && !cl.Is(stopsReading) && !cl.WaitsToRead(len(in)-used); {
		var n int
		n, more = s.serveBatch(cl, in[used:], until)
		used += n
		if more && used < len(in) {
			if s.tick(); s.clock.elapsed > until {
				cl.Conn.Resume()
				break
			}
		}
	}
	s.stats.bytesIn += int64(used)
	if int64(len(in)-used+cl.Queue.Size()) > s.cfg.ClientQueryBufferLimit && !cl.Is(client.Primary) {
		s.log.Warningf("Closing client that reached max query buffer length: %s", cl)
		s.stats.queryLimitDisconnections++
		cl.Close()
	}
	cl.CheckMemory()
	return used
}

// serveBatch serves the first requests of in. It reports whether what remains
// of in may hold more whole ones.
func (s *Server) serveBatch(cl *client.Client, in []byte, until time.Duration) (used int, more bool) {
	end, more, err := s.decodeBatch(cl, in)
	defer s.batch.clear()
	s.observer.Break()
	for i := range s.batch.requests {
		r := &s.batch.requests[i]
		if s.serve(cl, r.spec, r.args); cl.Is(client.Postponed) {
			cl.Decoder.Reset()
			return used, false
		}
		if cl.Is(client.Primary) {
			s.replication.Applied(cl, in[used:r.end])
		}
		used = r.end
		// Time stands still across commands that are sure to be quick.
		if r.spec != nil && !r.spec.Is(command.Fast|command.Brief) {
			s.tick()
		}
		if cl.Is(stopsReading|client.Lagging) || s.clock.elapsed > until {
			cl.Decoder.Reset() // What it has read ahead will be read again.
			return used, true
		}
	}
	if cl.Is(client.Primary) {
		s.replication.Applied(cl, in[used:end]) // Empty requests count too.
	}
	if err != nil {
		s.log.Verbosef("%v, from client %s", err, cl)
		cl.Fail(command.Errorf("ERR %v", err))
		if cl.Finish(); cl.Is(client.Primary) {
			s.replication.Diverged()
		}
	}
	return end, more
}

// decodeBatch fills the batch and warms the cache for its keys.
func (s *Server) decodeBatch(cl *client.Client, in []byte) (end int, more bool, err error) {
	b := &s.batch
	limits := resp.Limits{MaxBulk: s.cfg.ProtoMaxBulkLen, Unauthenticated: s.mustAuthenticate(cl)}
	if cl.Is(client.Primary) {
		limits.MaxBulk = math.MaxInt64
	}
	for end < len(in) {
		first, n := len(b.args), 0
		if b.args, n, err = cl.Decoder.Decode(in[end:], b.args, limits); n == 0 {
			break
		}
		args := b.args[first:len(b.args):len(b.args)]
		if cl.Is(client.Primary) && len(args) > 0 && in[end] != '*' {
			err = errInlineFromPrimary
			break
		}
		if end += n; len(args) == 0 {
			continue
		}
		spec, sameKey := b.repeats(args)
		if spec == nil {
			spec = s.find(cl, args)
		}
		if spec != nil && !sameKey && (len(b.requests) > 0 || end < len(in)) {
			announce(cl.Call.DB, spec, args)
		}
		b.requests = append(b.requests, request{}) // Filling it in place spares a slow copy.
		r := &b.requests[len(b.requests)-1]
		r.spec, r.args, r.end = spec, args, end
		// These commands can change the limits for the requests behind them.
		if more = len(b.requests) == batchSize || spec != nil && spec.Is(command.NoAuth|command.Admin); more {
			break
		}
	}
	s.keys.Prefetch()
	return end, more, err
}

// repeats returns the command of the batch's last request if args names it too, as in a pipeline it
// often does, and tells whether announcing args would add nothing.
func (b *batch) repeats(args [][]byte) (_ *command.Spec, sameKey bool) {
	if len(b.requests) == 0 {
		return nil, false
	}
	last := &b.requests[len(b.requests)-1]
	spec := last.spec
	if spec == nil || spec.Parent != nil || spec.Subcommands != nil || !same(last.args[0], args[0]) {
		return nil, false
	}
	return spec, spec.FirstKey == 1 && !spec.Is(command.FindsMember) && min(len(args), len(last.args)) > 1 && same(last.args[1], args[1])
}

// same is bytes.Equal with a short cut: names mostly differ in their last byte.
func same(a, b []byte) bool {
	return len(a) == len(b) && (len(a) == 0 || a[len(a)-1] == b[len(a)-1] && string(a) == string(b))
}

func (s *Server) find(cl *client.Client, args [][]byte) *command.Spec {
	if cl.Is(client.Primary) && s.cfg.Renames != nil {
		return s.commands.FindJournaled(args)
	}
	return s.commands.Find(args)
}

// announce names the key that a request is going to open first.
func announce(db *keyspace.DB, spec *command.Spec, args [][]byte) {
	switch {
	case spec.Is(command.FindsMember) && len(args) > 2:
		db.WillFind(args[1], args[2])
	case spec.FirstKey > 0 && spec.FirstKey < len(args):
		db.WillOpen(args[spec.FirstKey])
	case spec.FindFlags != nil && len(args) > 3 && string(args[2]) != "0":
		db.WillOpen(args[3]) // a script's first key
	}
}

// clear empties the batch, so that it keeps no input buffer alive.
func (b *batch) clear() {
	clear(b.requests)
	clear(b.args)
	b.requests, b.args = b.requests[:0], b.args[:0]
	if cap(b.args) > maxKeptArgs {
		b.args = nil
	}
}
