package persistence

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
	"time"

	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/journal"
	"gyre/internal/logging"
	"gyre/internal/script"
	"gyre/keyspace"
	"gyre/persist/aof"
	"gyre/persist/disk"
	"gyre/persist/rdb"
)

const (
	// quickLoad is the size up to which clients wait for a load, rather than get -LOADING.
	quickLoad   = 2 << 20
	logInterval = 2 * time.Second
)

var errLoadCancelled = errors.New("the load was cancelled")

// loading is a load into a keyspace of its own. It shares nothing with the event
// loop, so it can run on another goroutine, and a failure harms no data in use.
type loading struct {
	cfg      config.Config
	files    disk.FS
	log      *logging.Logger
	commands *command.Table

	keys      *keyspace.Keyspace
	scripts   *script.Engine
	appendLog *aof.Log // for the AOF that was loaded, if it is to go on
	loaded    rdb.Loaded
	expiries  journal.Journal // of the keys that a start leaves out of an RDB file

	started, logged time.Time
	total, done     atomic.Int64 // bytes
	cancelled       atomic.Bool
	slow            chan struct{} // gets a value if the load will take a while
	result          chan error
}

func ignoreEvents(*keyspace.DB, []byte, keyspace.Event) {}

func (m *Manager) newLoading() *loading {
	l := &loading{
		cfg: *m.Config, files: m.Files, log: m.Log,
		keys:    keyspace.New(m.Keyspace.Databases(), ignoreEvents),
		started: time.Now(), logged: time.Now(), slow: make(chan struct{}, 1), result: make(chan error, 1),
	}
	l.scripts = script.New(replayHost{l}, &l.cfg, l.log)
	l.commands = m.DataCommands(l.scripts.Commands(), replayCommands())
	l.keys.SetLimits(l.cfg.Limits)
	l.keys.SetUsage(l.cfg.Usage())
	l.keys.SetNow(m.Keyspace.Now())
	return l
}

// Load reads the server's files, and calls done on the loop. If they are small
// it returns after that.
func (m *Manager) Load(done func(Resumption, error)) {
	l := m.newLoading()
	if l.cfg.AppendOnly {
		l.appendLog = m.newLog()
	}
	m.inBackground(l, l.startUp, func(err error) { done(l.resumption(), err) })
}

func (m *Manager) inBackground(l *loading, work func() error, done func(error)) {
	m.loading = l
	m.review()
	finish := func(err error) {
		m.finishLoad(l, err)
		done(err)
	}
	m.helpers.Go(func() {
		l.result <- work()
		m.Loop.Post(func() {
			if m.loading == l && !l.cancelled.Load() { // or else the result has been taken
				finish(<-l.result)
			}
		})
	})
	select {
	case err := <-l.result:
		finish(err)
	case <-l.slow:
	}
}

func (m *Manager) finishLoad(l *loading, err error) {
	if err != nil {
		l.discard()
		return // A server that has no data to serve stays in the loading state.
	}
	m.adopt(l)
	m.loading = nil
	if l.appendLog != nil {
		m.appending.log, m.appending.on = l.appendLog, true
	}
	m.Apply(&l.cfg)
}

// adopt puts what was loaded in the place of the server's data.
func (m *Manager) adopt(l *loading) {
	m.Snapshots.Abort()
	m.Keyspace.Exchange(l.keys)
	m.Scripts.Adopt(l.scripts)
	m.helpers.Go(l.keys.Close)
	m.lastLoad, m.saving.savedChanges = l.loaded, m.Journal.Changes()
}

func (l *loading) discard() {
	l.cancelled.Store(true)
	if l.appendLog != nil {
		_ = l.appendLog.Close() // Nothing was appended.
	}
	l.keys.Close()
}

func (m *Manager) cancelLoad() {
	if l := m.loading; l != nil && !l.cancelled.Swap(true) {
		<-l.result //nolint:errcheck // Nobody is left to want the data.
		l.discard()
	}
}

// startUp loads the AOF if that is on and exists, and otherwise the RDB file.
func (l *loading) startUp() error {
	if l.appendLog != nil {
		found, err := l.readAOF()
		if err != nil {
			return err
		} else if found.Found {
			return l.appendLog.Resume(found)
		}
	}
	options := l.rdbOptions()
	options.KeepExpired, options.EachExpired = l.cfg.IsReplica(), l.noteExpired
	l.expiries.SetOn(true)
	if err := l.readRDB(l.keys, options); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if l.appendLog == nil {
		return nil
	}
	l.log.Noticef("Creating the append-only file")
	return l.appendLog.RewriteNow(rewriteOptions(&l.cfg), rdb.AtOnce(l.keys, saveOptions(&l.cfg, l.keys, l.scripts, true)))
}

func (l *loading) rdbOptions() rdb.LoadOptions {
	options := rdb.LoadOptions{SkipChecksum: !l.cfg.RDBChecksum, Function: l.scripts.Loader(false)}
	if l.cfg.KeyLoadDelay != 0 {
		options.AfterKey = l.delay
	}
	return options
}

func (l *loading) delay() {
	if l.cfg.KeyLoadDelay != 0 && !l.cancelled.Load() {
		time.Sleep(config.KeyDelay(l.cfg.KeyLoadDelay, 1))
	}
}

func (l *loading) readRDB(into *keyspace.Keyspace, options rdb.LoadOptions) error {
	return l.readRDBAt(l.cfg.Path(l.cfg.DBFilename), into, options)
}

func (l *loading) readRDBAt(path string, into *keyspace.Keyspace, options rdb.LoadOptions) error {
	f, err := l.files.OpenFile(path, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	l.begin(info.Size())
	if l.loaded, err = rdb.Load(&progressReader{f, l}, into, options); err != nil {
		return fmt.Errorf("%q: %w", path, err)
	}
	l.log.Noticef("Done loading RDB, keys loaded: %d, keys expired: %d.", l.loaded.Keys, l.loaded.Expired)
	if l.loaded.Empty > 0 {
		l.log.Warningf("Skipped %d collections that have no members", l.loaded.Empty)
	}
	l.log.Noticef("DB loaded from disk: %.3f seconds", time.Since(l.started).Seconds())
	return nil
}

func (l *loading) readAOF() (aof.Loaded, error) {
	// The file says when each key expired. Until then its commands need the key.
	l.keys.SetExpiry(keyspace.KeepDue)
	defer l.keys.SetExpiry(keyspace.RemoveDue)
	options := l.rdbOptions()
	options.KeepExpired = true
	found, err := folderOf(l.files, &l.cfg).Load(l.keys, aof.LoadOptions{
		RDB: options, Run: newReplayer(l).run, CutTornTail: l.cfg.AOFLoadTruncated,
		Start: l.begin, Progress: l.progress, Warn: func(text string) { l.log.Warningf("%s", text) },
	})
	if found.Found {
		l.log.Noticef("DB loaded from append only file: %.3f seconds", time.Since(l.started).Seconds())
	}
	return found, err
}

func (l *loading) begin(total int64) {
	if l.total.Store(total); total > quickLoad || l.cfg.KeyLoadDelay != 0 {
		l.slow <- struct{}{}
	}
}

func (l *loading) progress(done int64) error {
	if l.done.Store(done); l.cancelled.Load() {
		return errLoadCancelled
	}
	if time.Since(l.logged) >= logInterval {
		l.logged = time.Now()
		l.log.Noticef("Loading: %d%% of %d MiB", 100*done/max(l.total.Load(), 1), l.total.Load()>>20)
	}
	return nil
}

type progressReader struct {
	io.Reader
	load *loading
}

func (r *progressReader) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	if err == nil {
		err = r.load.progress(r.load.done.Load() + int64(n))
	}
	return n, err
}
