package script

import "time"

// deadline is the end of the time that programs have while their server is ending.
type deadline struct {
	at, grace time.Duration
	abandon   func()
}

// EndWithin stops the programs that run once grace has passed. One that SCRIPT
// KILL would spare has that long from its own start too, and then calls abandon
// before it stops. Any goroutine may call EndWithin.
func (e *Engine) EndWithin(grace time.Duration, abandon func()) {
	e.deadline.Store(&deadline{e.elapsed() + grace, grace, abandon})
}

// isOutOfTime reports whether EndWithin stops the running program.
func (e *Engine) isOutOfTime() bool {
	d := e.deadline.Load()
	if d == nil || e.elapsed() < d.at {
		return false
	}
	if e.run.wrote || e.bridge.call.Replayed {
		if e.elapsed()-e.run.started < d.grace {
			return false
		}
		d.abandon()
	}
	return true
}
