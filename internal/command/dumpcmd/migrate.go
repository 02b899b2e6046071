package dumpcmd

import (
	"cmp"
	"net"

	"gyre/internal/command"
	"gyre/keyspace"
	"gyre/persist/rdb"
)

// migrate stops the event loop until the target has answered, which is what makes
// the move atomic. Unlike other handlers it can fail after it has changed
// something: the keys that the target has accepted are gone.
func (m *Migrator) migrate(c *command.Call) error {
	o, err := parseMigrate(c)
	if err != nil {
		return err
	}
	job := migration{Call: c, migrateOptions: o}
	for _, key := range c.Args[o.first:o.end] {
		if e := c.DB.Read(key); e.Exists() {
			job.entries = append(job.entries, e)
		}
	}
	if len(job.entries) == 0 {
		c.Out.Simple("NOKEY")
		return nil
	}
	err = m.withLink(destination{
		address:       net.JoinHostPort(string(c.Args[1]), string(c.Args[2])),
		authenticated: o.credentials != nil,
	}, o.timeout, c.Now(), job.run)
	if !o.copy {
		job.deleteAccepted()
	}
	if err != nil {
		return err
	}
	return c.OK()
}

type migration struct {
	*command.Call
	migrateOptions
	entries  []keyspace.Entry
	accepted [][]byte // the keys that the target now has
}

// run returns the first error, and goes on past those that concern one key.
func (m *migration) run(l *link) (first error) {
	// No key is sent until it is sure to arrive in the right database.
	if err := l.prepare(m.credentials, m.db); err != nil {
		return err
	}
	for _, e := range m.entries {
		var ttl int64
		if e.Deadline() != keyspace.NoDeadline {
			ttl = max(e.Deadline()-m.Now(), 1)
		}
		args := [][]byte{e.Key(), command.Digits(ttl), rdb.Dump(e, m.Config.RDBCompression)}
		if m.replace {
			args = append(args, []byte("REPLACE"))
		}
		if err := l.send("RESTORE", args...); err != nil {
			return err
		}
	}
	for i := 0; i < len(m.entries) && l.failure == nil; i++ {
		err := l.await()
		if err == nil {
			m.accepted = append(m.accepted, m.entries[i].Key())
		}
		first = cmp.Or(first, err)
	}
	return first
}

func (m *migration) deleteAccepted() {
	deleted := m.accepted[:0]
	for _, key := range m.accepted {
		// A key that was named twice is missing the second time.
		if e := m.DB.Write(key); e.Delete() {
			m.Deleted(&e)
			deleted = append(deleted, key)
		}
	}
	if len(deleted) > 0 {
		m.Effect("DEL", deleted...)
	}
}
