package persistence

import (
	"errors"
	"io"
	"time"

	"gyre/internal/snapshot"
	"gyre/persist/disk"
	"gyre/persist/rdb"
)

// maxRecoveryDelay bounds the wait between attempts while writes are refused.
const maxRecoveryDelay = 5 * time.Second

// saving is the state of the RDB file.
type saving struct {
	history
	scheduled    bool
	lastSuccess  time.Time
	savedChanges int64 // the journal's count at the instant of the last success
}

func (m *Manager) unsaved() int64 { return m.Journal.Changes() - m.saving.savedChanges }

func (m *Manager) snapshotsBlockWrites() bool {
	return m.saving.failures > 0 && m.Config.StopWritesOnSaveError && len(m.Config.Save) > 0
}

// isBusy reports whether a background save would have to wait.
func (m *Manager) isBusy() bool { return m.Snapshots.Busy() || m.appending.underWay() }

func (m *Manager) turnSaving(now time.Time) {
	s := &m.saving
	if m.isBusy() || !s.mayRetry(now, maxRecoveryDelay) {
		return
	}
	due := s.scheduled || m.snapshotsBlockWrites()
	for _, rule := range m.Config.Save {
		if !due && m.unsaved() >= rule.Changes && now.Unix()-s.lastSuccess.Unix() > rule.Seconds {
			m.Log.Noticef("%d changes in %d seconds. Saving...", rule.Changes, rule.Seconds)
			due = true
		}
	}
	if due {
		m.startSave()
	}
}

// rdbWriter returns a function, for any goroutine, that replaces the RDB file.
func (m *Manager) rdbWriter() func(io.WriterTo) error {
	files, path, steadily := m.Files, m.Config.Path(m.Config.DBFilename), m.Config.RDBIncrementalFsync
	return func(snapshot io.WriterTo) error {
		return disk.Replace(files, path, func(f disk.File) error {
			w := io.Writer(f)
			if steadily {
				w = disk.Steadily(f)
			}
			_, err := snapshot.WriteTo(w)
			return err
		})
	}
}

func (m *Manager) startSave() {
	s, changes := &m.saving, m.Journal.Changes()
	s.scheduled = false
	s.begin(m.now())
	m.Log.Noticef("Background saving started")
	m.Snapshots.Start(snapshot.Job{Options: m.SnapshotOptions(), Write: m.rdbWriter(), Done: func(err error) {
		switch s.end(m.now(), err); {
		case err == nil:
			m.saved(changes)
			m.Log.Noticef("Background saving terminated with success")
		case errors.Is(err, rdb.ErrCancelled):
			m.Log.Noticef("Background saving cancelled")
		default:
			m.Log.Warningf("Background saving error: %v", err)
		}
		m.review()
	}})
}

func (m *Manager) saved(changes int64) {
	m.saving.savedChanges, m.saving.lastSuccess, m.saving.failures = changes, m.now(), 0
	m.Log.Noticef("DB saved on disk")
}

// Save writes the RDB file, in place of any snapshot under way. It blocks.
func (m *Manager) Save() error { return m.saveWith(m.SnapshotOptions()) }

func (m *Manager) saveWith(options rdb.SaveOptions) error {
	m.Snapshots.Abort()
	m.saving.count++
	err := m.rdbWriter()(rdb.AtOnce(m.Keyspace, options))
	if err != nil {
		m.Log.Warningf("Failed saving the DB: %v", err)
		return err
	}
	m.saved(m.Journal.Changes())
	m.review()
	return nil
}

// Flushed follows FLUSHALL. As in Redis, a server with save rules empties its
// file too, so that a restart does not bring the keys back.
func (m *Manager) Flushed() {
	if len(m.Config.Save) > 0 {
		// The stream does not have the FLUSHALL yet, so the data stands nowhere in it.
		_ = m.saveWith(m.saveOptions(false)) // The failure is logged, and the rules will try again.
	}
}
