package aof

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"time"

	"gyre/persist/rdb"
)

// Policy says when a log syncs.
type Policy uint8

// The policies.
const (
	EverySecond Policy = iota
	Always
	Never
)

const (
	maxKeptBuffer = 4 << 20
	slowSync      = 2 * time.Second
)

// Log appends a stream of commands to an AOF. Its owner writes to the file, and
// a helper goroutine does what blocks: syncing, and changing the folder.
//
// An offset is a position in the owner's stream, and not in any file.
type Log struct {
	// Policy and Timestamps may be changed at any time.
	Policy     Policy
	Timestamps bool

	folder   Folder
	wake     func()
	worker   *worker
	removals sync.WaitGroup

	current *increment // nil while a rewrite is needed and has not begun
	isNew   bool       // no rewrite has ever completed it
	pending []byte     // appended and not yet written
	stamped int64      // the second of the last timestamp

	appended, written int64 // offsets
	logged, synced    int64 // offsets that a restart, and a power loss, would keep
	syncs             int   // under way
	sealing           bool  // one of them is the last of the increment before current
	lastSync          time.Time
	gathering         gathering
	slowSyncs         int64

	size, baseSize int64

	writeErr error // ends with the next write that succeeds
	lostErr  error // ends with the next rewrite that does
}

// NewLog returns a log that starts at an offset and needs a rewrite. wake is
// called, on any goroutine, when Flush has something to do.
func NewLog(folder Folder, offset int64, wake func()) *Log {
	return &Log{folder: folder, wake: wake, worker: startWorker(wake), isNew: true, appended: offset, written: offset, synced: -1}
}

// Resume makes a new log go on with the AOF that was loaded from its folder. It blocks.
func (l *Log) Resume(loaded Loaded) error {
	inc, err := l.folder.lastIncrement()
	if err != nil {
		return err
	}
	l.current, l.isNew, l.logged, l.synced = inc, false, l.written, l.written
	l.size, l.baseSize = loaded.Size, loaded.BaseSize
	return nil
}

// Follow makes a new log keep the promise of a closed one, in the same stream:
// no more is Safe than was there, until the first rewrite is complete.
func (l *Log) Follow(old *Log) {
	if !old.isNew {
		l.isNew, l.logged, l.synced, l.lostErr = false, old.logged, old.synced, old.lostErr
	}
}

// Append adds whole commands, which end at an offset.
func (l *Log) Append(commands []byte, end int64, now time.Time) {
	l.appended = end
	if l.current == nil || len(commands) == 0 {
		return
	}
	if l.Timestamps && now.Unix() != l.stamped {
		l.stamped = now.Unix()
		l.pending = fmt.Appendf(l.pending, "#TS:%d\r\n", l.stamped)
	}
	l.pending = append(l.pending, commands...)
}

// Flush takes the helper's results, writes what has been appended, and starts a
// sync if one is due. It does not wait for it.
func (l *Log) Flush(now time.Time) {
	l.worker.collect()
	if l.Policy == Always && l.syncs > 0 {
		return // The replies wait anyway, and a write could block behind the sync.
	}
	if l.Policy == Always && l.gathering.waits(l.appended-l.synced) {
		l.wake()
		return
	}
	l.write()
	if l.syncs == 0 && (l.Policy == Always || l.Policy == EverySecond && now.Sub(l.lastSync).Abs() >= time.Second) {
		if l.sync() {
			l.lastSync = now
			runtime.Gosched() // Or the helper would wait for another thread to wake and steal it.
		}
	}
}

func (l *Log) write() {
	inc := l.current
	if inc == nil || l.sealing {
		return
	}
	if len(l.pending) > 0 {
		n, err := inc.file.Write(l.pending)
		// If half a command cannot be taken back, the next write completes it.
		if l.writeErr = err; err != nil && n > 0 && inc.file.Truncate(inc.size) == nil {
			n = 0
		}
		inc.size += int64(n)
		l.size += int64(n)
		if err != nil {
			l.pending = l.pending[n:]
			return
		}
		if l.pending = l.pending[:0]; cap(l.pending) > maxKeptBuffer {
			l.pending = nil
		}
	}
	if l.written = l.appended; inc.listed {
		l.logged = l.written
	}
}

// sync starts a sync of what has been logged, and reports whether there was any.
func (l *Log) sync() bool {
	inc, upTo := l.current, l.logged
	if inc == nil || !inc.listed || l.synced == upTo {
		return false
	}
	l.syncs++
	started := time.Now()
	l.worker.do(inc.sync, func(err error) {
		if l.syncs--; time.Since(started) > slowSync {
			l.slowSyncs++
		}
		l.sealing = l.sealing && l.syncs > 0
		switch {
		case err != nil:
			l.lose(err)
		case l.lostErr == nil:
			l.gathering.synced(l.appended-l.synced, time.Since(started))
			l.synced = max(l.synced, upTo)
		}
	})
	return true
}

// lose gives up on the files, which stay as they are until a rewrite replaces them.
func (l *Log) lose(err error) {
	if !l.isNew && !errors.Is(err, rdb.ErrCancelled) {
		l.lostErr = err
	}
	if l.Policy == Always {
		l.logged = l.synced // so that a laxer policy does not acknowledge what has failed
	}
	l.switchTo(nil)
}

// switchTo closes the current increment, behind any sync of it.
func (l *Log) switchTo(next *increment) {
	if old := l.current; old != nil {
		l.worker.do(old.file.Close, func(error) {})
	}
	l.current, l.pending, l.writeErr, l.stamped = next, nil, nil, 0
}

// Safe returns the offset up to which the policy lets writes be acknowledged.
func (l *Log) Safe() int64 {
	switch {
	case l.isNew:
		return math.MaxInt64
	case l.Policy == Always:
		return l.synced
	}
	return l.logged
}

// Err returns why writes cannot be logged at present, or nil.
func (l *Log) Err() error { return cmp.Or(l.lostErr, l.writeErr) }

// NeedsRewrite reports whether nothing is being logged until there is one.
func (l *Log) NeedsRewrite() bool { return l.current == nil }

// Status describes a log.
type Status struct {
	Size, BaseSize int64 // of the files now, and after the last rewrite
	Buffered       int
	Syncing        bool
	Synced         int64 // an offset, or -1 before the first rewrite
	Unsynced       bool
	SlowSyncs      int64
}

// Status returns the log's present state.
func (l *Log) Status() Status {
	return Status{l.size, l.baseSize, len(l.pending), l.syncs > 0, l.synced, l.synced != l.appended, l.slowSyncs}
}

// Settle writes and syncs everything, waits for the helper, and returns Err.
func (l *Log) Settle() error {
	l.worker.drain()
	l.write()
	l.sync()
	l.worker.drain()
	return l.Err()
}

// Close is Settle, and ends the helper. No rewrite may be under way.
func (l *Log) Close() error {
	err := l.Settle()
	l.switchTo(nil)
	l.worker.stop()
	l.removals.Wait()
	return err
}
