// Package commandtest runs handlers without a server, so that a test can see
// what no reply shows: events, effects and allocations.
package commandtest

import (
	"bufio"
	"bytes"
	"slices"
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
	t      testing.TB
	call   command.Call
	specs  []command.Spec
	events []string
}

// Trace is what a request leaves behind. Each list is joined by commas.
type Trace struct {
	Events  string // "name key"
	Effects string // the journal's commands
	Changes int64
}

// New returns a rig for the commands of some families.
func New(t testing.TB, groups ...command.Group) *Rig {
	r := &Rig{t: t}
	for _, group := range groups {
		r.specs = append(r.specs, group.Specs...)
	}
	env := &command.Env{Config: config.Default(), Journal: new(journal.Journal)}
	env.Keyspace = keyspace.New(1, func(_ *keyspace.DB, key []byte, event keyspace.Event) {
		if env.Journal.On() {
			r.events = append(r.events, event.Name+" "+string(key))
		}
	})
	t.Cleanup(env.Keyspace.Close)
	r.call = command.Call{Env: env, DB: env.Keyspace.DB(0), Out: new(resp.Writer), MayBlock: true}
	return r
}

// SetNow sets the keyspace's time, which starts at zero.
func (r *Rig) SetNow(unixMilli int64) { r.call.Keyspace.SetNow(unixMilli) }

// prepare returns a function that runs a request of plain words, which must succeed.
func (r *Rig) prepare(request string) func() {
	args := bytes.Fields([]byte(request))
	i := slices.IndexFunc(r.specs, func(s command.Spec) bool { return command.Is(args[0], s.Name) })
	return func() {
		r.call.Out.Buf = r.call.Out.Buf[:0]
		if err := r.call.Run(&r.specs[i], args); err != nil {
			r.t.Fatalf("%s: %v", request, err)
		}
	}
}

// Run runs a request.
func (r *Rig) Run(request string) Trace {
	j := r.call.Journal
	j.SetOn(true)
	r.events = nil
	before := j.Changes()
	r.prepare(request)()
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
func (r *Rig) Allocations(requests ...string) float64 {
	r.call.Journal.SetOn(false)
	var round []func()
	for _, request := range requests {
		round = append(round, r.prepare(request))
	}
	return testing.AllocsPerRun(50, func() {
		for _, run := range round {
			run()
		}
	})
}
