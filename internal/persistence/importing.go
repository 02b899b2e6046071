package persistence

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"

	"gyre/keyspace"
	"gyre/persist/disk"
	"gyre/persist/rdb"
)

// Import is a primary's snapshot on its way to replacing the server's data. The
// old data stays in use until the snapshot has arrived whole and sound.
//
// It is loaded as it arrives if the server has no keys, or may hold both sets.
// Otherwise it is only verified then, and is loaded from a file once the old
// data is gone.
type Import struct {
	load     *loading
	beside   bool
	temp     string // the path of the file, or empty if there is none
	keepFile bool   // as the server's RDB file
	taken    atomic.Bool
}

// NewImport prepares an import, which is to be installed or discarded.
func (m *Manager) NewImport() *Import {
	cfg, empty := m.Config, true
	for i := range m.Keyspace.Databases() {
		empty = empty && m.Keyspace.DB(i).Len() == 0
	}
	im := &Import{load: m.newLoading(), beside: empty || cfg.DisklessLoad == "swapdb"}
	diskless := im.beside && cfg.DisklessLoad != "disabled"
	im.keepFile = !diskless && (!cfg.DeleteSyncFiles || cfg.AppendOnly || len(cfg.Save) > 0)
	if im.keepFile || !im.beside {
		m.imports++
		im.temp = cfg.Path(fmt.Sprintf("temp-%d-sync-%d-%s", os.Getpid(), m.imports, cfg.DBFilename))
	}
	if cfg.DisklessLoad == "swapdb" {
		m.swapping = im
	}
	return im
}

// loadsBeside reports whether a snapshot is being loaded while the old data is served.
func (m *Manager) loadsBeside() bool {
	return m.swapping != nil && !m.swapping.load.cancelled.Load()
}

// Receive reads the snapshot to its end. It is for a helper goroutine.
func (im *Import) Receive(snapshot io.Reader) error {
	if im.temp == "" {
		return im.read(snapshot)
	}
	f, err := im.load.files.OpenFile(im.temp, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	file := &strictWriter{to: disk.Steadily(f)}
	if err = im.read(io.TeeReader(snapshot, file)); err == nil {
		err = file.err
	}
	if err == nil && im.keepFile {
		err = f.Sync()
	}
	return errors.Join(err, f.Close())
}

// strictWriter keeps a failure, which a reader that has got all it wanted may overlook.
type strictWriter struct {
	to  io.Writer
	err error
}

func (w *strictWriter) Write(b []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.to.Write(b)
	}
	return n, w.err
}

func (im *Import) options() rdb.LoadOptions {
	options := im.load.rdbOptions()
	options.KeepExpired, options.SkipChecksum, options.Function = true, false, im.load.scripts.Loader(true)
	return options
}

func (im *Import) read(snapshot io.Reader) (err error) {
	l, options := im.load, im.options()
	if !im.beside {
		options.Discard, options.AfterKey = true, nil
		options.Each = func(db int, _ []byte, _ keyspace.Entry) error {
			if db >= l.cfg.Databases {
				return fmt.Errorf("the primary uses database %d, but the setting 'databases' is %d", db, l.cfg.Databases)
			}
			return nil
		}
	}
	if l.loaded, err = rdb.Load(snapshot, l.keys, options); err == nil {
		_, err = io.Copy(io.Discard, l.loaded.Rest)
	}
	return err
}

// Discard gives an import up, unless it has been installed. It is for the
// goroutine that has called Receive.
func (im *Import) Discard() {
	if !im.taken.Load() {
		im.load.discard()
		im.removeFile()
	}
}

func (im *Import) removeFile() {
	if im.temp != "" {
		_ = im.load.files.Remove(im.temp) // It is only litter.
	}
}

// Install replaces the server's data, and calls done with the database that the
// primary's stream has selected. Clients get -LOADING meanwhile, if it takes
// long. After an error the server has no keys.
func (m *Manager) Install(im *Import, done func(streamDB int, err error)) {
	l := im.load
	im.taken.Store(true)
	m.swapping = nil
	m.stopAppending()
	m.Snapshots.Abort()
	if !im.beside {
		old := keyspace.New(m.Keyspace.Databases(), ignoreEvents)
		m.Keyspace.Exchange(old)
		m.helpers.Go(old.Close)
	}
	m.inBackground(l, im.complete, func(err error) {
		if m.loading = nil; !im.keepFile {
			m.Journal.Count(1) // The RDB file is out of date.
		}
		m.restartAppending()
		m.review()
		done(positionIn(l.loaded.Aux, l.cfg.Databases).DB, err)
	})
}

// complete does what needs the old data, and any snapshot of it, to be gone.
func (im *Import) complete() error {
	l := im.load
	defer im.removeFile()
	if !im.beside {
		if err := l.readRDBAt(im.temp, l.keys, im.options()); err != nil {
			return err
		}
	} else if im.keepFile {
		l.begin(l.loaded.Size)
	}
	if im.keepFile {
		path := l.cfg.Path(l.cfg.DBFilename)
		if err := errors.Join(l.files.Rename(im.temp, path), disk.SyncPath(l.files, filepath.Dir(path))); err != nil {
			l.log.Warningf("The primary's snapshot is loaded, but cannot be kept as the RDB file: %v", err)
		}
	}
	return nil
}
