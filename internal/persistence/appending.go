package persistence

import (
	"errors"
	"math"
	"time"

	"gyre/internal/config"
	"gyre/internal/snapshot"
	"gyre/persist/aof"
	"gyre/persist/disk"
	"gyre/persist/rdb"
)

// maxRewriteDelay bounds the wait between failing rewrites that only save space.
const maxRewriteDelay = 10 * time.Minute

// appending is the state of the append-only file.
type appending struct {
	history // of rewrites

	log *aof.Log // nil while appendonly is off, except for a rewrite
	on  bool
	// writeDelay, which DEBUG sets, is spent before each write.
	writeDelay time.Duration

	scheduled bool
	rewrite   *aof.Rewrite
	ready     bool // the rewrite waits for its snapshot
	failing   bool // as last logged
}

func (a *appending) err() error {
	if !a.on {
		return nil
	}
	return a.log.Err()
}

func (a *appending) needsClock() bool {
	return a.on && (a.log.NeedsRewrite() || a.log.Policy != aof.Never && a.log.Status().Unsynced || a.log.Err() != nil)
}

// Appends reports whether the journal is being logged.
func (m *Manager) Appends() bool { return m.appending.on }

// Append logs effects, which end at an offset of the journal.
func (m *Manager) Append(effects []byte, end int64) {
	if m.appending.on {
		m.appending.log.Append(effects, end, m.now())
	}
}

// Safe returns the offset of the journal up to which writes may be acknowledged.
func (m *Manager) Safe() int64 {
	if !m.appending.on {
		return math.MaxInt64
	}
	return m.appending.log.Safe()
}

// Synced returns the offset of the journal up to which a power loss would keep
// writes, or -1 if there is no such offset.
func (m *Manager) Synced() int64 {
	if !m.appending.on {
		return -1
	}
	return m.appending.log.Status().Synced
}

// GuardsReads reports whether replies that only show writes must wait for Safe too.
func (m *Manager) GuardsReads() bool { return m.appending.on && m.syncsAlways() }

func (m *Manager) syncsAlways() bool { return m.Config.AppendFsync == "always" }

func folderOf(files disk.FS, cfg *config.Config) aof.Folder {
	return aof.Folder{Files: files, Dir: cfg.Dir, DirName: cfg.AppendDirname, Name: cfg.AppendFilename}
}

func rewriteOptions(cfg *config.Config) aof.RewriteOptions {
	return aof.RewriteOptions{AsCommands: !cfg.AOFUseRDBPreamble, Steadily: cfg.AOFIncrementalFsync, OnlyBase: !cfg.AppendOnly}
}

func (m *Manager) newLog() *aof.Log {
	return aof.NewLog(folderOf(m.Files, m.Config), m.Journal.Offset(), func() { m.Loop.Post(func() {}) })
}

// restartAppending drops the log and, if appendonly is on, starts one from the present data.
func (m *Manager) restartAppending() {
	a := &m.appending
	old, wasOn := a.log, a.on
	if m.stopAppending(); !m.Config.AppendOnly {
		return
	}
	if a.log, a.on, a.failures = m.newLog(), true, 0; wasOn {
		a.log.Follow(old)
	}
	m.scheduleRewrite()
}

func (m *Manager) stopAppending() {
	a := &m.appending
	if a.log == nil {
		return
	}
	m.Distribute()
	m.cancelRewrite()
	if err := a.log.Close(); err != nil {
		m.Log.Warningf("The append-only file is closed, and lacks the latest writes: %v", err)
	}
	a.log, a.on, a.scheduled, a.failing = nil, false, false, false
}

func (m *Manager) turnAppending(now time.Time) {
	a := &m.appending
	if a.log != nil {
		m.flushLog(now)
	}
	switch {
	case m.Snapshots.Busy():
	case a.ready:
		m.startBase()
	case a.underWay():
	case a.scheduled, a.on && m.isRewriteDue(now):
		m.beginRewrite()
	case !a.on:
		m.stopAppending()
	}
}

// FlushLog is the part of Turn that may run in the middle of a command.
func (m *Manager) FlushLog() {
	if m.appending.log != nil {
		m.flushLog(m.now())
	}
}

func (m *Manager) flushLog(now time.Time) {
	a := &m.appending
	switch a.log.Timestamps = m.Config.AOFTimestamps; {
	case m.Config.AppendFsync == "no", m.Config.NoFsyncOnRewrite && m.Snapshots.Busy():
		a.log.Policy = aof.Never
	case m.syncsAlways():
		a.log.Policy = aof.Always
	default:
		a.log.Policy = aof.EverySecond
	}
	if a.writeDelay > 0 && a.log.Status().Buffered > 0 {
		time.Sleep(a.writeDelay)
	}
	a.log.Flush(now)
	if err := a.err(); a.failing != (err != nil) {
		if a.failing = err != nil; a.failing {
			m.Log.Warningf("Error writing to the AOF file, so writes are refused: %v", err)
		} else {
			m.Log.Noticef("AOF write error looks solved, Redis can write again.")
		}
	}
}

func (m *Manager) isRewriteDue(now time.Time) bool {
	a := &m.appending
	if a.log.NeedsRewrite() {
		return a.mayRetry(now, maxRecoveryDelay)
	}
	status, percentage := a.log.Status(), int64(m.Config.AutoRewritePercentage)
	if percentage == 0 || status.Size <= m.Config.AutoRewriteMinSize || a.err() != nil || !a.mayRetry(now, maxRewriteDelay) {
		return false
	}
	growth := status.Size*100/max(status.BaseSize, 1) - 100
	if growth >= percentage {
		m.Log.Noticef("Starting automatic rewriting of AOF on %d%% growth", growth)
	}
	return growth >= percentage
}

// scheduleRewrite starts one, or has it wait for the snapshot under way, and
// reports which.
func (m *Manager) scheduleRewrite() (started bool) {
	if m.appending.scheduled = m.Snapshots.Busy(); !m.appending.scheduled {
		m.beginRewrite()
	}
	return !m.appending.scheduled
}

func (m *Manager) beginRewrite() {
	a := &m.appending
	if a.log == nil {
		a.log = m.newLog()
	}
	a.scheduled = false
	a.begin(m.now())
	m.Log.Noticef("Background append only file rewriting started")
	a.rewrite = a.log.BeginRewrite(rewriteOptions(m.Config), func(err error) {
		if a.ready = err == nil; !a.ready {
			m.endRewrite(err)
		}
	})
}

func (m *Manager) startBase() {
	a := &m.appending
	a.ready = false
	m.Distribute()
	if err := a.rewrite.Cut(); err != nil {
		m.endRewrite(err)
		return
	}
	m.Journal.Reselect()
	m.Snapshots.Start(snapshot.Job{Options: m.saveOptions(true), Write: a.rewrite.WriteBase, Done: m.endRewrite})
}

func (m *Manager) endRewrite(failure error) {
	a := &m.appending
	rewrite := a.rewrite
	a.rewrite = nil
	rewrite.End(failure, func(err error) {
		switch a.end(m.now(), err); {
		case err == nil:
			m.Log.Noticef("Background AOF rewrite finished successfully")
		case errors.Is(err, rdb.ErrCancelled):
			a.scheduled = true
		default:
			m.Log.Warningf("Background AOF rewrite failed: %v", err)
		}
	})
}

// cancelRewrite returns when none is under way.
func (m *Manager) cancelRewrite() {
	a := &m.appending
	_ = a.log.Settle() // The log keeps its error.
	if a.ready {
		a.ready = false
		m.endRewrite(rdb.ErrCancelled)
	} else if a.rewrite != nil {
		m.Snapshots.Abort()
	}
	_ = a.log.Settle()
}

// settleLog makes what has been logged durable, and reports whether that is every write.
func (m *Manager) settleLog() (whole bool) {
	a := &m.appending
	if !a.on {
		return true
	}
	m.Distribute()
	m.cancelRewrite()
	m.review()
	return !a.log.NeedsRewrite() && a.err() == nil
}

// completeLog returns when the files hold every write, durably.
func (m *Manager) completeLog() error {
	if m.settleLog() {
		return nil
	}
	a := &m.appending
	defer m.review()
	m.Snapshots.Abort()
	m.Journal.Reselect()
	a.scheduled = false
	return a.log.RewriteNow(rewriteOptions(m.Config), rdb.AtOnce(m.Keyspace, m.saveOptions(true)))
}
