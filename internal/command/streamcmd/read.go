package streamcmd

import (
	"slices"

	"gyre/internal/command"
	"gyre/keyspace"
)

const (
	errLastInGroup command.Error = "ERR The $ ID is meaningless in the context of XREADGROUP: you want to read the history " +
		"of this consumer by specifying a proper ID, or use the > ID to get new messages. The $ ID would just return an empty result set."
	errNewOutsideGroup command.Error = "ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option."
)

func xread(c *command.Call) error {
	var r reading
	return r.run(c)
}

func xreadgroup(c *command.Call) error {
	r := reading{inGroup: true}
	return r.run(c)
}

func (r *reading) run(c *command.Call) error {
	if err := r.parse(c); err != nil {
		return err
	}
	for i := r.first; i < r.first+r.streams; i++ {
		if err := r.check(c, i); err != nil {
			return err
		}
	}
	mark, served := c.Out.Defer(), 0
	for i := r.first; i < r.first+r.streams; i++ {
		if r.inGroup && r.serveConsumer(c, i) || !r.inGroup && r.serveReader(c, i) {
			served++
		}
	}
	switch {
	case served == 0 && r.blocks:
		return r.block(c)
	case served == 0:
		c.Out.NullArray()
	case c.Out.RESP3:
		c.Out.SetMap(mark, served)
	default:
		c.Out.SetArray(mark, served)
	}
	return nil
}

// check verifies the key in argument i and its ID.
func (r *reading) check(c *command.Call, i int) error {
	s, err := read(c, i)
	if err == nil && r.inGroup {
		_, err = findGroup(&s, r.group, " in XREADGROUP with GROUP option")
	}
	switch id := c.Args[i+r.streams]; {
	case err != nil:
	case string(id) == "$" && r.inGroup:
		err = errLastInGroup
	case string(id) == ">" && !r.inGroup:
		err = errNewOutsideGroup
	case string(id) != "$" && string(id) != ">":
		_, err = parseID(id)
	}
	return err
}

// entriesAfter returns a cursor over the entries above an ID.
func entriesAfter(s *keyspace.Stream, id streamID) keyspace.StreamCursor {
	if next, ok := id.Next(); ok {
		return s.Range(next, keyspace.MaxStreamID(), false)
	}
	return keyspace.StreamCursor{}
}

// startStream starts a stream's part of the reply, and returns a mark for its entries.
func startStream(c *command.Call, s *keyspace.Stream) int {
	if !c.Out.RESP3 {
		c.Out.Array(2)
	}
	c.Out.Bulk(s.Key())
	return c.Out.Defer()
}

// serveReader replies for the key in argument i, if that has anything to give.
func (r *reading) serveReader(c *command.Call, i int) bool {
	s, id := keyspace.Stream{Entry: c.DB.Read(c.Args[i])}, c.Args[i+r.streams]
	if string(id) == "$" {
		return false
	}
	at := entriesAfter(&s, knownID(id))
	if !at.Next() {
		return false
	}
	mark, n := startStream(c, &s), 0
	for more := true; more; more = n < orAll(r.count) && at.Next() {
		replyEntry(c, &at)
		n++
	}
	c.Out.SetArray(mark, n)
	return true
}

// serveConsumer is serveReader for a group. A consumer's history is served even if empty.
func (r *reading) serveConsumer(c *command.Call, i int) bool {
	s := keyspace.Stream{Entry: c.DB.Write(c.Args[i])}
	g, _ := s.Group(r.group)
	m, created := join(c, s, g, r.consumer)
	if created && r.noAck {
		c.Effect("XGROUP", []byte("CREATECONSUMER"), s.Key(), g.Name, r.consumer)
	}
	// As in Redis, the greatest ID is another way to write >.
	if id := c.Args[i+r.streams]; string(id) != ">" {
		if from, ok := knownID(id).Next(); ok {
			r.replyHistory(c, &m, from)
			return true
		}
	}
	return r.deliver(c, &m)
}

// deliver gives a consumer the entries that are new to its group.
func (r *reading) deliver(c *command.Call, m *member) bool {
	at := entriesAfter(&m.stream, m.group.LastID)
	if !at.Next() {
		return false
	}
	c.Journal.Count(1)
	mark, n, info := startStream(c, &m.stream), 0, m.stream.Info()
	for more := true; more; more = n < orAll(r.count) && at.Next() {
		// The group moves on only once the entry is safely pending.
		p := keyspace.StreamPending{ID: at.ID(), Time: c.Now(), Count: 1}
		if !r.noAck {
			m.take(c, &p)
		}
		m.group.Advance(&info, p.ID)
		if !r.noAck {
			m.journalClaim(c, &p)
		}
		replyEntry(c, &at)
		n++
	}
	if r.noAck {
		m.journalPosition(c)
	}
	c.Out.SetArray(mark, n)
	return true
}

// replyHistory delivers a consumer's pending entries again.
func (r *reading) replyHistory(c *command.Call, m *member, from streamID) {
	c.Journal.Count(1)
	mark, n := startStream(c, &m.stream), 0
	for more := true; more && n < orAll(r.count); n++ {
		p, ok := m.group.FirstPendingOf(m.consumer, from)
		if !ok {
			break
		}
		if at := m.stream.Range(p.ID, p.ID, false); at.Next() {
			m.group.Assign(m.consumer, p.ID, c.Now(), oneMore(p.Count))
			replyEntry(c, &at)
		} else {
			c.Out.Array(2)
			replyID(c.Out, p.ID)
			c.Out.NullArray()
		}
		from, more = p.ID.Next()
	}
	c.Out.SetArray(mark, n)
}

// block waits for the keys. $ is to keep the meaning that it has now.
func (r *reading) block(c *command.Call) error {
	w := command.Wait{Keys: c.Args[r.first : r.first+r.streams], Type: keyspace.TypeStream, Timeout: r.timeout}
	if r.inGroup {
		w.NeedsKeys, w.Team = true, r.group
	}
	for i, key := range w.Keys {
		if id := r.first + r.streams + i; string(c.Args[id]) == "$" {
			if w.Retry == nil {
				w.Retry = slices.Clone(c.Args)
			}
			s := keyspace.Stream{Entry: c.DB.Peek(key)}
			w.Retry[id] = idText(s.Info().LastID)
		}
	}
	return c.Block(w)
}
