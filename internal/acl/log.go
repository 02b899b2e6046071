package acl

import (
	"slices"

	"gyre/internal/command"
	"gyre/internal/info"
)

// A refusal is counted in an earlier entry if that is one of the latest few, and fresh.
const (
	groupDepth  = 10
	groupMillis = 60_000
)

// refusals is the log that ACL LOG shows, and the counts that INFO does.
type refusals struct {
	entries []*entry // the latest last
	nextID  int64
	counts  [reasons]int64
}

type entry struct {
	refusal
	id, count        int64
	created, updated int64 // Unix milliseconds
	client           string
}

func (m *Manager) record(c *command.Call, r refusal) {
	l, now := &m.refusals, c.Now()
	l.counts[r.reason]++
	e := l.takeLike(r, now)
	if e == nil {
		e = &entry{refusal: r, id: l.nextID, created: now}
		l.nextID++
	}
	e.count++
	e.updated, e.client = now, c.Caller.(Caller).String()
	l.entries = append(l.entries, e)
	if excess := int64(len(l.entries)) - m.cfg.ACLLogMaxLen; excess > 0 {
		clear(l.entries[:excess])
		l.entries = l.entries[excess:]
	}
}

// takeLike removes and returns the entry that a refusal belongs to, if there is one.
func (l *refusals) takeLike(r refusal, now int64) *entry {
	for i := len(l.entries) - 1; i >= max(0, len(l.entries)-groupDepth); i-- {
		e := l.entries[i]
		if e.reason == r.reason && e.where.String() == r.where.String() && e.object == r.object && e.user == r.user &&
			max(now-e.updated, e.updated-now) <= groupMillis {
			l.entries = slices.Delete(l.entries, i, i+1)
			return e
		}
	}
	return nil
}

func (m *Manager) logCommand(c *command.Call) (err error) {
	l, count := &m.refusals, int64(10)
	switch {
	case len(c.Args) > 3:
		return c.SubcommandSyntax()
	case len(c.Args) == 2:
	case command.Is(c.Args[2], "reset"):
		l.entries = nil
		return c.OK()
	default:
		if count, err = c.IntArg(2); err != nil {
			return err
		}
	}
	n := int(min(max(count, 0), int64(len(l.entries))))
	c.Out.Array(n)
	for _, e := range slices.Backward(l.entries[len(l.entries)-n:]) {
		e.write(c)
	}
	return nil
}

func (e *entry) write(c *command.Call) {
	number := func(name string, value int64) { c.Out.BulkString(name); c.Out.Int(value) }
	c.Out.Map(10)
	number("count", e.count)
	writeText(c, "reason", e.reason.String())
	writeText(c, "context", e.where.String())
	writeText(c, "object", e.object)
	writeText(c, "username", e.user)
	c.Out.BulkString("age-seconds")
	c.Out.Double(float64(c.Now()-e.updated) / 1000)
	writeText(c, "client-info", e.client)
	number("entry-id", e.id)
	number("timestamp-created", e.created)
	number("timestamp-last-updated", e.updated)
}

// Info writes the fields of INFO stats that count refusals.
func (m *Manager) Info(r *info.Report) {
	counts := &m.refusals.counts
	r.Field("acl_access_denied_auth", counts[badLogin])
	r.Field("acl_access_denied_cmd", counts[badCommand])
	r.Field("acl_access_denied_key", counts[badKey])
	r.Field("acl_access_denied_channel", counts[badChannel])
}
