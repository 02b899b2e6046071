package script

import (
	"math"
	"time"

	"gyre/internal/command"
	"gyre/internal/journal"
	"gyre/internal/lua"
)

const (
	errBusyScript   command.Error = "BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE."
	errBusyFunction command.Error = "BUSY Redis is busy running a script. You can only call FUNCTION KILL or SHUTDOWN NOSAVE."
)

// program is a script or a function.
type program struct {
	name  string
	flags flags
	vm    *vm
	code  *lua.Function
	busy  command.Error // which of the two it is, as other clients are told
}

// run is the state of the program that is running. It is zero between programs.
type run struct {
	program *program
	request [][]byte
	started time.Duration

	readOnly bool
	noMemory error // for a first write that may need more

	wrote, overdue, killed bool
}

// operands splits the arguments after the number of keys.
func operands(c *command.Call, notNumber error) (keys, args [][]byte, err error) {
	n, err := c.IntArgOr(2, math.MinInt64, notNumber)
	switch rest := c.Args[3:]; {
	case err != nil:
		return nil, nil, err
	case n > int64(len(rest)):
		return nil, nil, command.Error("ERR Number of keys can't be greater than number of args")
	case n < 0:
		return nil, nil, command.Error("ERR Number of keys can't be negative")
	default:
		return rest[:n], rest[n:], nil
	}
}

// execute runs a program and replies with its result.
func (e *Engine) execute(c *command.Call, p *program, keys, args [][]byte) error {
	r := run{program: p, request: c.Args, started: e.elapsed(), readOnly: c.Spec.Is(command.ReadOnly) || p.flags.has(noWrites)}
	if !p.flags.has(allowOOM) {
		r.noMemory = e.host.MemoryRefusal()
	}
	if err := e.refusal(&r); err != nil {
		return err
	}
	e.run = r
	e.bridge.open(c)
	result, err := p.vm.call(p, keys, args, c.Replayed)
	if err == nil {
		err = e.reply(c, result)
	}
	c.Journal.SetAudience(journal.ToAll)
	e.bridge.close()
	e.run = run{}
	return err
}

// refusal returns the reason, if there is one, why a program may not start. One
// that has declared that it writes is judged as a write, whatever it then does.
func (e *Engine) refusal(r *run) error {
	declared := r.program.flags
	if err := e.host.StaleRefusal(); err != nil && !declared.has(allowStale) {
		return err
	}
	if declared.has(undeclared | noWrites) {
		return nil
	}
	switch err := e.host.WriteRefusal(); {
	case e.host.IsReadOnlyReplica():
		return command.Error("READONLY Can not run script with write flag on readonly replica")
	case err != nil:
		return err
	case r.readOnly:
		return command.Error("ERR Can not execute a script with write flag using *_ro command.")
	case r.noMemory != nil:
		return command.Error("OOM allow-oom flag is not set on the script, can not run it when used memory > 'maxmemory'")
	}
	return nil
}

// mustStop is called now and then while a program runs. Once that is overdue,
// each call gives other clients a turn.
func (e *Engine) mustStop() bool {
	r := &e.run
	if e.isOutOfTime() {
		return true
	}
	if !r.overdue {
		took := (e.elapsed() - r.started).Milliseconds()
		if limit := e.cfg.BusyReplyThreshold; limit == 0 || took < limit {
			return false
		}
		r.overdue = true
		e.log.Warningf("Slow script detected: %s is still running after %d milliseconds", r.program.name, took)
	}
	return e.host.Interject() || r.killed
}

// Busy returns the error for other clients while a program is overdue, and otherwise nil.
func (e *Engine) Busy() error {
	if e.run.overdue {
		return e.run.program.busy
	}
	return nil
}

// kill returns the handler that ends one kind of program.
func (e *Engine) kill(kind command.Error) command.Handler {
	return func(c *command.Call) error {
		switch r := &e.run; {
		case r.program == nil:
			return command.Error("NOTBUSY No scripts in execution right now.")
		case e.bridge.call.Replayed:
			return command.Error("UNKILLABLE The busy script was sent by a master instance in the context of " +
				"replication and cannot be killed.")
		case r.wrote:
			return command.Error("UNKILLABLE Sorry the script already executed write commands against the dataset. You " +
				"can either wait the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.")
		case r.program.busy != kind:
			return r.program.busy
		default:
			r.killed = true
			e.log.Noticef("Script %s is being killed at a client's request", r.program.name)
			return c.OK()
		}
	}
}
