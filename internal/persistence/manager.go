// Package persistence decides when data goes to disk and comes back from it:
// the save rules, the append-only file's rewrites, loading, and what a failure
// means for clients. The formats and the files are in package persist.
//
// A Manager belongs to the event loop.
package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	"gyre/eventloop"
	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/internal/script"
	"gyre/internal/snapshot"
	"gyre/internal/version"
	"gyre/keyspace"
	"gyre/persist/disk"
	"gyre/persist/rdb"
)

// Host is what a manager needs of its server.
type Host struct {
	*command.Env
	Loop      *eventloop.Loop
	Log       *logging.Logger
	Files     disk.FS
	Snapshots *snapshot.Runner
	// Distribute passes the journal's committed effects to all its readers, of
	// which Manager.Append is one.
	Distribute func()
	// DataCommands returns a new table of the commands that need nothing but a keyspace, and more.
	DataCommands func(more ...command.Group) *command.Table
	Scripts      *script.Engine
	// Position returns where the data now stands in the replication stream.
	Position func() Position
}

// Manager is a server's persistence.
type Manager struct {
	Host
	timer      *eventloop.Timer // brings a turn, while something goes by the clock
	timerArmed bool

	saving    saving
	appending appending
	loading   *loading // nil once there is data to serve
	lastLoad  rdb.Loaded
	imports   int     // ever begun
	swapping  *Import // the latest with repl-diskless-load swapdb

	restricts bool
	helpers   sync.WaitGroup // that load data, or free what it has replaced
}

// New returns a manager that has yet to Load.
func New(host Host) *Manager {
	m := &Manager{Host: host}
	m.timer = m.Loop.NewTimer(func() { m.timerArmed = false })
	m.saving.lastSuccess = m.now()
	return m
}

func (m *Manager) now() time.Time { return time.UnixMilli(m.Keyspace.Now()) }

// Turn is called once a turn, between commands and before any reply is written.
func (m *Manager) Turn() {
	if m.loading != nil {
		return
	}
	now := m.now()
	m.turnAppending(now)
	m.turnSaving(now)
	m.review()
	if !m.timerArmed && m.appending.needsClock() {
		m.timerArmed = true
		m.timer.Reset(100 * time.Millisecond)
	}
}

// review is called after anything that Refusal depends on may have changed.
func (m *Manager) review() {
	m.restricts = m.loading != nil || m.snapshotsBlockWrites() || m.appending.err() != nil
}

// Loading reports whether the server has no data to serve yet.
func (m *Manager) Loading() bool { return m.loading != nil }

// Restricts reports whether Refusal may refuse anything.
func (m *Manager) Restricts() bool { return m.restricts }

const (
	errLoading  command.Error = "LOADING Redis is loading the dataset in memory"
	errSnapshot command.Error = "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to " +
		"persist to disk. Commands that may modify the data set are disabled, because this instance is configured " +
		"to report errors during writes if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please " +
		"check the Redis logs for details about the RDB error."
)

// Refusal returns the reason, if there is one, why a command with these flags
// may not run.
func (m *Manager) Refusal(flags command.Flag) error {
	switch err := m.appending.err(); {
	case m.loading != nil && flags&command.Loading == 0:
		return errLoading
	case flags&command.Write != 0 && m.snapshotsBlockWrites():
		return errSnapshot
	// With appendfsync always, a read could show a write that is not durable.
	case err != nil && (flags&command.Write != 0 || flags&command.ReadOnly != 0 && m.syncsAlways()):
		return command.Errorf("MISCONF Errors writing to the AOF file: %v", config.SystemRefusal(err))
	}
	return nil
}

// Apply acts on changed settings.
func (m *Manager) Apply(old *config.Config) {
	if m.loading == nil && (m.Config.AppendOnly != old.AppendOnly || m.Config.Dir != old.Dir) {
		m.restartAppending()
	}
	m.review()
}

// SnapshotOptions returns the options for an RDB file of this instant.
func (m *Manager) SnapshotOptions() rdb.SaveOptions {
	options := m.saveOptions(false)
	options.Aux = append(options.Aux, m.Position().aux()...)
	return options
}

func (m *Manager) saveOptions(isAOFBase bool) rdb.SaveOptions {
	return saveOptions(m.Config, m.Keyspace, m.Scripts, isAOFBase)
}

func saveOptions(cfg *config.Config, keys *keyspace.Keyspace, scripts *script.Engine, isAOFBase bool) rdb.SaveOptions {
	return rdb.SaveOptions{Compress: cfg.RDBCompression, Checksum: cfg.RDBChecksum, Idle: cfg.UsesLRU(), Frequency: cfg.UsesLFU(), Aux: []rdb.Aux{
		{Name: "redis-ver", Value: version.Redis},
		{Name: "redis-bits", Value: strconv.Itoa(strconv.IntSize)},
		{Name: "ctime", Value: fmt.Sprint(keys.Now() / 1000)},
		{Name: "used-mem", Value: fmt.Sprint(keys.Memory().Used)},
		{Name: "aof-base", Value: map[bool]string{false: "0", true: "1"}[isAOFBase]},
		{Name: "gyre-ver", Value: version.Gyre},
	}, Functions: scripts.Libraries()}
}

var errHalfDone = errors.New("a script is half done, so no snapshot can be taken")

// PrepareToExit puts everything on disk, with a snapshot if save says so. It
// blocks. In the middle of a script it stores only what came before the script,
// and so fails if that takes a snapshot or a rewrite.
func (m *Manager) PrepareToExit(save, midScript bool) error {
	if m.loading != nil {
		return nil
	}
	m.Snapshots.Abort()
	var err error
	if !midScript {
		err = m.completeLog()
	} else if !m.settleLog() {
		err = errHalfDone
	}
	if err != nil {
		err = fmt.Errorf("the append-only file: %w", err)
	}
	if save && midScript {
		err = cmp.Or(err, errHalfDone)
	} else if save {
		err = errors.Join(err, m.Save())
	}
	return err
}

// Close ends the helper goroutines.
func (m *Manager) Close() {
	m.cancelLoad()
	m.Snapshots.Abort()
	m.stopAppending()
	m.helpers.Wait()
}

// history is the record of one kind of background job.
type history struct {
	started     time.Time // zero unless one is under way
	took        time.Duration
	count       int64
	hasRun      bool
	failures    int // in a row
	lastFailure time.Time
}

func (h *history) underWay() bool { return !h.started.IsZero() }

func (h *history) begin(now time.Time) {
	h.started = now
	h.count++
}

func (h *history) end(now time.Time, err error) {
	h.took, h.started, h.hasRun = now.Sub(h.started), time.Time{}, true
	if err == nil {
		h.failures = 0
	} else if !errors.Is(err, rdb.ErrCancelled) {
		h.failures, h.lastFailure = h.failures+1, now
	}
}

// mayRetry spaces automatic attempts out while they fail, up to a limit.
func (h *history) mayRetry(now time.Time, limit time.Duration) bool {
	return h.failures == 0 || now.Sub(h.lastFailure).Abs() >= min(250*time.Millisecond<<min(h.failures, 20), limit)
}
