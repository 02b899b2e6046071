// Package snapshot runs snapshots in the background, one at a time: BGSAVE, an
// AOF rewrite and a replica's full sync differ only in where the bytes go. It
// belongs to the event loop.
package snapshot

import (
	"io"
	"time"

	"gyre/eventloop"
	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/keyspace"
	"gyre/persist/rdb"
)

const (
	// share is how long a snapshot may keep the loop in one turn.
	share = 500 * time.Microsecond
	// freeBacklog is how far writes may push a snapshot ahead of its writer.
	freeBacklog = 4 << 20
	// The backlog cannot drain in the middle of a large value. So that writers
	// slow down and do not stop, they may add a byte for each so many that go out.
	backlogRatio = 32
)

// Job is a snapshot to take.
type Job struct {
	Options rdb.SaveOptions
	// Write runs on a helper goroutine, and sends the snapshot where it is to go.
	Write func(snapshot io.WriterTo) error
	// Done runs on the loop, with the result of Write, once another job may start.
	Done func(error)
	// These are for a Write that can be held up by others, and otherwise nil. They
	// run on the loop: Hurry when a request waits for the job, Interrupt on Cancel.
	Hurry, Interrupt func()
}

// Runner runs jobs.
type Runner struct {
	loop    *eventloop.Loop
	keys    *keyspace.Keyspace
	cfg     *config.Config
	release func()
	timer   *eventloop.Timer

	job     *running
	holding bool // Holds has said yes since the last release
	refs    []command.KeyRef
}

type running struct {
	Job
	save      *rdb.Save
	total     int64
	caughtUp  int64 // bytes sent when the backlog was last small
	encoded   bool
	cancelled bool
	delayed   bool // by rdb-key-save-delay, so that a wake-up is not to cut that short
	result    chan error
}

// NewRunner returns an idle runner. It calls release when requests that it held
// back may be able to run.
func NewRunner(loop *eventloop.Loop, env *command.Env, release func()) *Runner {
	r := &Runner{loop: loop, keys: env.Keyspace, cfg: env.Config, release: release}
	r.timer = loop.NewTimer(r.advance)
	return r
}

// Busy reports whether a job is under way.
func (r *Runner) Busy() bool { return r.job != nil }

// Progress returns how many keys the job has saved, and how many it is to.
func (r *Runner) Progress() (saved, total int64) {
	if r.job == nil {
		return 0, 0
	}
	return r.job.save.Keys(), r.job.total
}

// Start snapshots this instant. The runner must not be busy.
func (r *Runner) Start(job Job) {
	j := &running{Job: job, result: make(chan error, 1)}
	for i := range r.keys.Databases() {
		j.total += int64(r.keys.DB(i).Len())
	}
	j.Options.Wake = func() {
		r.loop.Post(func() {
			if r.job == j && (!j.delayed || j.cancelled) {
				r.timer.Reset(0)
			}
		})
	}
	j.save, r.job = rdb.StartSave(r.keys, j.Options), j
	r.timer.Reset(0)
	go func() {
		err := j.Write(j.save)
		if err != nil {
			j.save.Cancel()
		}
		j.result <- err
		j.Options.Wake()
	}()
}

func (r *Runner) advance() {
	j := r.job
	j.delayed = false
	for start := time.Now(); !j.encoded; {
		before := j.save.Keys()
		progress := j.save.Step()
		if j.encoded = progress == rdb.Done; progress != rdb.Running {
			break
		}
		if delay := config.KeyDelay(r.cfg.RDBKeySaveDelay, j.save.Keys()-before); delay > 0 && !j.cancelled {
			j.delayed = true
			r.timer.Reset(delay)
			break
		}
		if time.Since(start) > share {
			r.timer.Reset(0)
			break
		}
	}
	if j.save.Backlog() < freeBacklog/2 {
		j.caughtUp = j.save.Sent()
	}
	if j.encoded && len(j.result) > 0 {
		r.finish()
	}
	r.releaseHeld()
}

// Apply acts on changed settings.
func (r *Runner) Apply() {
	if r.job != nil && r.job.delayed && r.cfg.RDBKeySaveDelay == 0 {
		r.timer.Reset(0)
	}
}

func (r *Runner) releaseHeld() {
	if r.holding {
		r.holding = false
		r.release()
	}
}

func (r *Runner) finish() {
	j := r.job
	r.timer.Stop()
	r.job = nil
	j.Done(<-j.result)
}

// Cancel gives up the job, if there is one. Its Done follows later.
func (r *Runner) Cancel() {
	if j := r.job; j != nil {
		j.cancelled = true
		if j.save.Cancel(); j.Interrupt != nil {
			j.Interrupt()
		}
	}
}

// Abort is Cancel, and returns after Done.
func (r *Runner) Abort() {
	j := r.job
	if j == nil {
		return
	}
	for r.Cancel(); !j.encoded; {
		j.encoded = j.save.Step() == rdb.Done
	}
	r.finish()
	r.releaseHeld()
}

// Holds reports whether a request that may write has to wait for the job: for a
// large value that it may change in place, or for a writer that has fallen behind.
func (r *Runner) Holds(db *keyspace.DB, spec *command.Spec, args [][]byte) bool {
	save := r.job.save
	held := int64(save.Backlog()) > freeBacklog+(save.Sent()-r.job.caughtUp)/backlogRatio
	r.refs, _ = spec.AppendKeys(r.refs[:0], args)
	for _, ref := range r.refs {
		held = ref.Use&(command.RO|command.RM) == 0 && db.Frozen(args[ref.Index]) || held
	}
	if held && !r.holding {
		if r.holding = true; r.job.Hurry != nil {
			r.job.Hurry()
		}
	}
	return held
}
