// Package script runs Lua scripts and functions: EVAL, FCALL and the commands
// that manage them, and the redis API that they see. The language is package lua's.
//
// An Engine belongs to one goroutine at a time. It has an interpreter for scripts
// and another for functions, and makes each when it is first needed. Whatever
// passes between Lua and a command is copied, so neither holds the other's bytes.
package script

import (
	"math"
	"sync/atomic"
	"time"

	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/logging"
)

const forever time.Duration = math.MaxInt64

// Host is what scripts need of their server. A refusal is nil if there is none.
type Host interface {
	Find(args [][]byte) *command.Spec
	// Allows reports whether the caller's user may run a command.
	Allows(c *command.Call, spec *command.Spec, args [][]byte) bool
	// Permit is Allows for a real attempt, and gives the reason against it.
	Permit(c *command.Call, spec *command.Spec, args [][]byte) error
	WriteRefusal() error
	MemoryRefusal() error
	StaleRefusal() error
	IsReadOnlyReplica() bool
	// Run runs and counts one command.
	Run(c *command.Call, spec *command.Spec, args [][]byte) error
	// CountError counts an error reply that is not the whole reply to a client.
	CountError(err error)
	// CountRefusal counts a command that was not let run. It is nil if unknown.
	CountRefusal(spec *command.Spec)
	// Interject serves other clients during a script that is overdue, and reports
	// whether that must end at once.
	Interject() (abort bool)
}

// Engine holds a server's scripts and functions.
type Engine struct {
	// Unrestricted lets scripts run commands that have the NoScript flag.
	Unrestricted bool

	host  Host
	cfg   *config.Config
	log   *logging.Logger
	epoch time.Time

	cache     cache
	libraries libraries
	run       run
	bridge    bridge
	deadline  atomic.Pointer[deadline]
}

// New returns an engine with no scripts or functions.
func New(host Host, cfg *config.Config, log *logging.Logger) *Engine {
	return &Engine{host: host, cfg: cfg, log: log, epoch: time.Now()}
}

func (e *Engine) elapsed() time.Duration { return time.Since(e.epoch) }

// Libraries returns the source of each library. Those bytes never change.
func (e *Engine) Libraries() [][]byte {
	var sources [][]byte
	for _, lib := range e.libraries.sorted() {
		sources = append(sources, lib.source)
	}
	return sources
}

// Loader returns a function that adds a library from a data file.
func (e *Engine) Loader(replace bool) func(source []byte) error {
	return func(source []byte) error {
		_, err := e.load(&e.libraries, source, replace, forever)
		return err
	}
}

// Adopt takes another engine's libraries in place of its own.
func (e *Engine) Adopt(from *Engine) {
	e.libraries, from.libraries = from.libraries, libraries{}
	if v := e.libraries.vm; v != nil {
		v.engine = e
	}
}

// Usage is what an engine holds.
type Usage struct {
	Scripts, Functions, Libraries int
	// The bytes of Lua's values in each interpreter.
	ScriptVM, FunctionVM int64
	// The bytes of compiled scripts, and of the libraries' sources.
	ScriptCache, FunctionCache int64
}

// Usage returns what the engine holds.
func (e *Engine) Usage() Usage {
	u := Usage{
		Scripts: len(e.cache.scripts), Functions: len(e.libraries.functions), Libraries: len(e.libraries.byName),
		ScriptVM: e.cache.vm.memory(), FunctionVM: e.libraries.vm.memory(), ScriptCache: e.cache.size,
	}
	for _, lib := range e.libraries.byName {
		u.FunctionCache += int64(len(lib.source) + lib.labels)
	}
	return u
}
