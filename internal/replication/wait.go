package replication

import (
	"gyre/internal/client"
	"gyre/internal/command"
)

const errNoLocalAOF command.Error = "ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled."

// written returns offsets that are past all of the caller's writes.
func (m *Manager) written(c *command.Call) client.Offsets {
	m.Distribute()
	if cl := client.Of(c); !cl.WroteInTurn() {
		// A full sync since then may have set the stream back.
		return client.Offsets{Journal: cl.Wrote.Journal, Stream: min(cl.Wrote.Stream, m.stream.offset)}
	}
	return client.Offsets{Journal: m.Journal.Offset(), Stream: m.stream.offset}
}

// block is Call.Block, and asks the replicas where they are if that will help.
func (m *Manager) block(c *command.Call, wait command.Wait, onReplicas bool) error {
	// Asking lengthens the stream, whose end a failover's target has to reach.
	if onReplicas && c.MayBlock && m.failover == nil && !wait.Until() {
		m.replicas.wantsAcks = true
	}
	return c.Block(wait)
}

func (m *Manager) wait(c *command.Call) error {
	if m.link != nil {
		return command.Error("ERR WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if " +
			"a replica is configured to be writable (which is not the default) writes to replicas are just local and " +
			"are not propagated.")
	}
	wanted, err := c.IntArg(1)
	if err != nil {
		return err
	}
	timeout, err := c.MillisTimeout(2)
	if err != nil {
		return err
	}
	target := m.written(c).Stream
	have := func() int64 { return int64(m.replicas.count(func(r *replica) bool { return r.acked >= target })) }
	return m.block(c, command.Wait{
		Timeout: timeout,
		Until:   func() bool { return have() >= wanted },
		Reply:   func() error { return c.Int(have()) },
	}, true)
}

func (m *Manager) waitAOF(c *command.Call) error {
	local, err := c.IntArgIn(1, 0, 1)
	if err != nil {
		return err
	}
	wanted, err := c.IntArgOr(2, 0, command.Error("ERR value is out of range, must be positive"))
	if err != nil {
		return err
	}
	timeout, err := c.MillisTimeout(3)
	if err != nil {
		return err
	}
	if m.link != nil {
		return command.Error("ERR WAITAOF cannot be used with replica instances. Please also note that writes to " +
			"replicas are just local and are not propagated.")
	}
	target := m.written(c)
	hopeless := func() bool { return local == 1 && !m.Config.AppendOnly }
	onDisk := func() bool { return m.Persistence.Synced() >= target.Journal }
	have := func() int { return m.replicas.count(func(r *replica) bool { return r.fsynced >= target.Stream }) }
	return m.block(c, command.Wait{
		Timeout: timeout,
		Until:   func() bool { return hopeless() || (local == 0 || onDisk()) && int64(have()) >= wanted },
		Reply: func() error {
			if hopeless() {
				return errNoLocalAOF
			}
			c.Out.Array(2)
			_ = c.Flag(onDisk())
			return c.Count(have())
		},
	}, wanted > 0)
}

// AskToCatchUp returns a function that counts the replicas which have yet to
// acknowledge the stream as it is now.
func (m *Manager) AskToCatchUp() (lagging func() int) {
	m.Distribute()
	target := m.stream.offset
	lagging = func() (n int) {
		for _, r := range m.replicas.attached {
			if !r.mute && !r.onlySnapshot && r.acked < target {
				n++
			}
		}
		return n
	}
	m.replicas.wantsAcks = m.replicas.wantsAcks || lagging() > 0
	return lagging
}
