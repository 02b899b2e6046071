package replication

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"gyre/internal/command"
	"gyre/internal/info"
	"gyre/internal/replication/upstream"
)

// stats are the counters that CONFIG RESETSTAT zeroes.
type stats struct {
	fullSyncs, partialSyncs, refusedPartialSyncs int64
	bytesIn, bytesOut                            int64
	inRate, outRate                              info.Rate
}

// ResetStats zeroes what CONFIG RESETSTAT does.
func (m *Manager) ResetStats() { m.stats = stats{} }

// SampleStats is called a few times a second.
func (m *Manager) SampleStats(now int64) {
	m.stats.inRate.Sample(now, m.stats.bytesIn)
	m.stats.outRate.Sample(now, m.stats.bytesOut)
}

// StatsInfo writes the fields of INFO stats that concern replication.
func (m *Manager) StatsInfo(r *info.Report) {
	s := &m.stats
	r.Field("total_net_repl_input_bytes", s.bytesIn)
	r.Field("total_net_repl_output_bytes", s.bytesOut)
	r.Field("instantaneous_input_repl_kbps", s.inRate.PerSecond()/1024)
	r.Field("instantaneous_output_repl_kbps", s.outRate.PerSecond()/1024)
	r.Field("sync_full", s.fullSyncs)
	r.Field("sync_partial_ok", s.partialSyncs)
	r.Field("sync_partial_err", s.refusedPartialSyncs)
	r.Field("slave_expires_tracked_keys", len(m.strays.places))
}

// Replicas returns the number of clients that are replicas.
func (m *Manager) Replicas() int { return len(m.replicas.attached) }

// Info writes INFO's replication section. Its offsets of bytes count from one.
func (m *Manager) Info(r *info.Report) {
	if m.link == nil {
		r.Field("role", "master")
	} else {
		r.Field("role", "slave")
		m.link.info(r)
	}
	r.Field("connected_slaves", m.Replicas())
	if m.needsReplicas() {
		r.Field("min_slaves_good_slaves", m.replicas.good())
	}
	for i, replica := range m.replicas.attached {
		state, lag, address := "wait_bgsave", int64(0), replica.address()
		if replica.state >= loading {
			state, lag = "online", m.replicas.lag(replica)
		} else if t := replica.transfer; t != nil && t.begun && !t.marked {
			state = "send_bulk"
		}
		r.Fieldf(fmt.Sprint("slave", i), "ip=%s,port=%d,state=%s,offset=%d,lag=%d", address.Host, address.Port, state, max(replica.acked, 0), lag)
	}
	s := &m.stream
	second, first, kept := int64(-1), int64(0), int64(0)
	if s.previousID != "" {
		second = s.branchedAt + 1
	}
	if s.backlog != nil {
		first, kept = s.backlog.Start()+1, s.offset-s.backlog.Start()
	}
	r.Field("master_failover_state", m.failoverState())
	r.Field("master_replid", s.id)
	r.Field("master_replid2", cmp.Or(s.previousID, strings.Repeat("0", upstream.IDLength)))
	r.Field("master_repl_offset", s.offset)
	r.Field("second_repl_offset", second)
	r.Field("repl_backlog_active", s.backlog != nil)
	r.Field("repl_backlog_size", m.Config.BacklogSize)
	r.Field("repl_backlog_first_byte_offset", first)
	r.Field("repl_backlog_histlen", kept)
}

func (l *link) info(r *info.Report) {
	cfg, now, applied := l.m.Config, l.m.Keyspace.Now(), l.m.stream.offset
	status, silence, read := "down", int64(-1), applied
	if l.state == connected {
		status, silence = "up", seconds(now-l.client.LastActive)
		read += int64(len(l.open) + l.client.Conn.Buffered())
	}
	r.Field("master_host", cfg.ReplicaOf.Host)
	r.Field("master_port", cfg.ReplicaOf.Port)
	r.Field("master_link_status", status)
	r.Field("master_last_io_seconds_ago", silence)
	r.Field("master_sync_in_progress", l.state == syncing)
	r.Field("slave_read_repl_offset", read)
	r.Field("slave_repl_offset", applied)
	if l.state == syncing {
		total, done, percent := l.progress.Total.Load(), l.progress.Read.Load(), 0.0
		if total > 0 {
			percent = 100 * float64(done) / float64(total)
		}
		r.Field("master_sync_total_bytes", total)
		r.Field("master_sync_read_bytes", done)
		r.Field("master_sync_left_bytes", total-done)
		r.Field("master_sync_perc", percent)
		r.Field("master_sync_last_io_seconds_ago", seconds(time.Now().UnixMilli()-l.progress.Heard.Load()))
	}
	if l.state != connected && l.downSince == 0 {
		r.Field("master_link_down_since_seconds", -1)
	} else if l.state != connected {
		r.Field("master_link_down_since_seconds", seconds(now-l.downSince))
	}
	r.Field("slave_priority", cfg.ReplicaPriority)
	r.Field("slave_read_only", cfg.ReplicaReadOnly)
	r.Field("replica_announced", cfg.ReplicaAnnounced)
}

func (m *Manager) role(c *command.Call) error {
	if l := m.link; l != nil {
		c.Out.Array(5)
		c.Out.BulkString("slave")
		c.Out.BulkString(m.Config.ReplicaOf.Host)
		c.Out.Int(int64(m.Config.ReplicaOf.Port))
		c.Out.BulkString(string(l.state))
		if l.state != connected {
			return c.Int(-1)
		}
		return c.Int(m.stream.offset)
	}
	m.Distribute()
	c.Out.Array(3)
	c.Out.BulkString("master")
	c.Out.Int(m.stream.offset)
	c.Out.Array(m.replicas.count(func(*replica) bool { return true }))
	for _, r := range m.replicas.attached {
		if address := r.address(); r.online() {
			c.Out.Array(3)
			c.Out.BulkString(address.Host)
			c.Out.BulkInt(int64(address.Port))
			c.Out.BulkInt(max(r.acked, 0))
		}
	}
	return nil
}
