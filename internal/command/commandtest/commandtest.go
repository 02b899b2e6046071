// Package commandtest runs handlers without a server, so that a test can see
// what no reply shows: events, effects and allocations.
package commandtest

import (
	"bufio"
	"bytes"
	"strings"
	"testing"

	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/journal"
	"gyre/keyspace"
	"gyre/resp"
)

// Rig is one database and a caller that can wait.
type Rig struct {
	// Call is the caller, for a test to say what kind it is or to read its last reply.
	Call command.Call

	t       testing.TB
	table   *command.Table
	tracing bool
	events  []string
}

// Trace is what a request leaves behind. Each list is joined by commas.
type Trace struct {
	Events  string // "name key"
	Effects string // the journal's commands
	Changes int64
}

// New returns a rig for the commands of some families.
func New(t testing.TB, groups ...command.Group) *Rig {
	r := &Rig{t: t, table: command.NewTable(groups...)}
	env := &command.Env{Config: config.Default(), Journal: new(journal.Journal)}
	env.Keyspace = keyspace.New(1, func(_ *keyspace.DB, key []byte, event keyspace.Event) {
		if r.tracing {
			r.events = append(r.events, event.Name+" "+string(key))
		}
	})
	t.Cleanup(env.Keyspace.Close)
	r.Call = command.Call{Env: env, DB: env.Keyspace.DB(0), Out: new(resp.Writer), MayBlock: true}
	return r
}

// SetNow sets the keyspace's time, which starts at zero.
func (r *Rig) SetNow(unixMilli int64) { r.Call.Keyspace.SetNow(unixMilli) }

// prepare returns a function that runs a request of plain words.
func (r *Rig) prepare(request string) func() error {
	args := bytes.Fields([]byte(request))
	spec := r.table.Find(args)
	return func() error {
		r.Call.Out.Buf = r.Call.Out.Buf[:0]
		return r.Call.Run(spec, args)
	}
}

// Try runs a request that may fail.
func (r *Rig) Try(request string) error { return r.prepare(request)() }

// Run runs a request, which must succeed.
func (r *Rig) Run(request string) Trace {
	j := r.Call.Journal
	j.SetOn(true)
	r.tracing, r.events = true, nil
	before := j.Changes()
	if err := r.Try(request); err != nil {
		r.t.Fatalf("%s: %v", request, err)
	}
	r.tracing = false
	j.CommitLoose()
	var effects []string
	j.Deliver(func(stream []byte, _ journal.Audience, _ int64) { effects = r.decode(stream) })
	return Trace{strings.Join(r.events, ", "), strings.Join(effects, ", "), j.Changes() - before}
}

func (r *Rig) decode(stream []byte) (commands []string) {
	for in := bufio.NewReader(bytes.NewReader(stream)); ; {
		if _, err := in.Peek(1); err != nil {
			return commands
		}
		v, err := resp.ReadValue(in)
		if err != nil {
			r.t.Fatalf("the journal is damaged: %v", err)
		}
		var words []string
		for _, word := range v.Elems {
			words = append(words, string(word.Text))
		}
		if words[0] != "SELECT" {
			commands = append(commands, strings.Join(words, " "))
		}
	}
}

// Allocations returns the Go allocations of a round of requests, on average.
func (r *Rig) Allocations(requests ...string) float64 { return r.allocations(false, requests) }

// JournaledAllocations is Allocations for a server that has an AOF or a replica.
func (r *Rig) JournaledAllocations(requests ...string) float64 { return r.allocations(true, requests) }

func (r *Rig) allocations(journaled bool, requests []string) float64 {
	j := r.Call.Journal
	j.SetOn(journaled)
	var round []func() error
	for _, request := range requests {
		round = append(round, r.prepare(request))
	}
	return testing.AllocsPerRun(50, func() {
		for i, run := range round {
			if err := run(); err != nil {
				r.t.Fatalf("%s: %v", requests[i], err)
			}
			j.Commit()
			j.Deliver(func([]byte, journal.Audience, int64) {})
		}
	})
}
