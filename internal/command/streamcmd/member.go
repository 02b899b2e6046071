package streamcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

// member is a consumer at work. What it does depends on the time, so its request
// is never journaled: changes are only counted, and what they do to pending
// entries is journaled as claims.
type member struct {
	stream   keyspace.Stream
	group    keyspace.StreamGroup
	consumer keyspace.StreamConsumer
}

// join opens a consumer, or creates it, and notes that it was seen.
func join(c *command.Call, s keyspace.Stream, g keyspace.StreamGroup, name []byte) (m member, created bool) {
	consumer, known := g.Consumer(name)
	if !known {
		consumer = g.AddConsumer(name, c.Now(), keyspace.StreamUnknown)
		c.Journal.Count(1)
		s.Report(keyspace.Event{Class: keyspace.StreamEvent, Name: "xgroup-createconsumer"})
	}
	consumer.Seen = c.Now()
	return member{s, g, consumer}, !known
}

// take makes an entry pending with the member, with p's time and count.
func (m *member) take(c *command.Call, p *keyspace.StreamPending) {
	m.group.Assign(m.consumer, p.ID, p.Time, p.Count)
	m.consumer.Active, p.Owner = c.Now(), m.consumer.Name
}

// oneMore adds to a count of deliveries, which RETRYCOUNT may have set to the greatest there is.
func oneMore(deliveries int64) int64 { return max(deliveries, deliveries+1) }

// journalClaim records the state of a pending entry, and the group's last ID.
// For an entry that is gone, the same command ends its being pending.
func (m *member) journalClaim(c *command.Call, p *keyspace.StreamPending) {
	if c.Journal.On() {
		c.Effect("XCLAIM", m.stream.Key(), m.group.Name, p.Owner, []byte("0"), idText(p.ID),
			[]byte("TIME"), command.Digits(p.Time), []byte("RETRYCOUNT"), command.Digits(p.Count),
			[]byte("FORCE"), []byte("JUSTID"), []byte("LASTID"), idText(m.group.LastID))
	}
}

// journalPosition records how far the group has read. A count that has wrapped
// around is unknown, since SETID would refuse it.
func (m *member) journalPosition(c *command.Call) {
	if c.Journal.On() {
		c.Effect("XGROUP", []byte("SETID"), m.stream.Key(), m.group.Name, idText(m.group.LastID),
			[]byte("ENTRIESREAD"), command.Digits(max(m.group.EntriesRead, keyspace.StreamUnknown)))
	}
}
