package persistence

import (
	"time"

	"gyre/internal/info"
)

// Info writes INFO's persistence section. Nothing forks, so no memory is ever
// copied on write.
func (m *Manager) Info(r *info.Report) {
	s, a, now := &m.saving, &m.appending, m.now()
	saved, total := m.Snapshots.Progress()
	r.Field("loading", m.loading != nil)
	r.Field("async_loading", m.loadsBeside())
	r.Field("current_cow_peak", 0)
	r.Field("current_cow_size", 0)
	r.Field("current_cow_size_age", 0)
	r.Field("current_fork_perc", 100*float64(saved)/float64(max(total, 1)))
	r.Field("current_save_keys_processed", saved)
	r.Field("current_save_keys_total", total)
	r.Field("rdb_changes_since_last_save", m.unsaved())
	r.Field("rdb_bgsave_in_progress", s.underWay())
	r.Field("rdb_last_save_time", s.lastSuccess.Unix())
	r.Field("rdb_last_bgsave_status", status(s.failures == 0))
	r.Field("rdb_last_bgsave_time_sec", s.lastSeconds())
	r.Field("rdb_current_bgsave_time_sec", s.currentSeconds(now))
	r.Field("rdb_saves", s.count)
	r.Field("rdb_last_cow_size", 0)
	r.Field("rdb_last_load_keys_expired", m.lastLoad.Expired)
	r.Field("rdb_last_load_keys_loaded", m.lastLoad.Keys)
	r.Field("aof_enabled", m.Config.AppendOnly)
	r.Field("aof_rewrite_in_progress", a.underWay())
	r.Field("aof_rewrite_scheduled", a.scheduled)
	r.Field("aof_last_rewrite_time_sec", a.lastSeconds())
	r.Field("aof_current_rewrite_time_sec", a.currentSeconds(now))
	r.Field("aof_last_bgrewrite_status", status(a.failures == 0))
	r.Field("aof_rewrites", a.count)
	r.Field("aof_rewrites_consecutive_failures", a.failures)
	r.Field("aof_last_write_status", status(a.err() == nil))
	r.Field("aof_last_cow_size", 0)
	r.Field("module_fork_in_progress", false)
	r.Field("module_fork_last_cow_size", 0)
	if a.on {
		log := a.log.Status()
		r.Field("aof_current_size", log.Size)
		r.Field("aof_base_size", log.BaseSize)
		r.Field("aof_pending_rewrite", a.scheduled)
		r.Field("aof_buffer_length", log.Buffered)
		r.Field("aof_pending_bio_fsync", log.Syncing)
		r.Field("aof_delayed_fsync", log.SlowSyncs)
	}
	if l := m.loading; l != nil {
		l.info(r)
	}
}

func (l *loading) info(r *info.Report) {
	done, total, eta := l.done.Load(), l.total.Load(), 1.0
	if done > 0 {
		eta = time.Since(l.started).Seconds() * float64(total-done) / float64(done)
	}
	r.Field("loading_start_time", l.started.Unix())
	r.Field("loading_total_bytes", total)
	r.Field("loading_loaded_bytes", done)
	r.Field("loading_loaded_perc", 100*float64(done)/float64(max(total, 1)))
	r.Field("loading_eta_seconds", int64(eta))
}

// Buffered returns the bytes that wait to be written to the append-only file.
func (m *Manager) Buffered() int64 {
	if !m.appending.on {
		return 0
	}
	return int64(m.appending.log.Status().Buffered)
}

// ResetStats zeroes what CONFIG RESETSTAT does.
func (m *Manager) ResetStats() { m.saving.count, m.appending.count = 0, 0 }

func status(ok bool) string {
	if ok {
		return "ok"
	}
	return "err"
}

func (h *history) lastSeconds() int {
	if !h.hasRun {
		return -1
	}
	return int(h.took.Seconds())
}

func (h *history) currentSeconds(now time.Time) int {
	if !h.underWay() {
		return -1
	}
	return int(now.Sub(h.started).Seconds())
}
