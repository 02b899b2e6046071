package setcmd_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command"
	"gyre/internal/command/hashcmd"
	"gyre/internal/command/setcmd"
	"gyre/internal/config"
	"gyre/internal/journal"
	"gyre/keyspace"
	"gyre/resp"
)

// rig runs set and hash commands without a server, to see what they leave behind.
type rig struct {
	t      *testing.T
	call   command.Call
	specs  []command.Spec
	events []string
	quiet  bool // events are not kept
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, specs: slices.Concat(setcmd.Commands().Specs, hashcmd.Commands().Specs)}
	ks := keyspace.New(1, func(_ *keyspace.DB, key []byte, event keyspace.Event) {
		if !r.quiet {
			r.events = append(r.events, event.Name+" "+string(key))
		}
	})
	t.Cleanup(ks.Close)
	env := &command.Env{Keyspace: ks, Config: config.Default(), Journal: new(journal.Journal)}
	env.Journal.SetOn(true)
	r.call = command.Call{Env: env, DB: ks.DB(0), Out: new(resp.Writer)}
	return r
}

func (r *rig) parse(request string) (*command.Spec, [][]byte) {
	args := bytes.Fields([]byte(request))
	return &r.specs[slices.IndexFunc(r.specs, func(s command.Spec) bool { return command.Is(args[0], s.Name) })], args
}

// run returns a request's events and its effects, each joined by commas.
func (r *rig) run(request string) (events, effects string) {
	r.events, r.call.Out.Buf = nil, nil
	require.NoError(r.t, r.call.Run(r.parse(request)))
	r.call.Journal.CommitLoose()
	var commands []string
	r.call.Journal.Take(func(stream []byte) {
		for _, encoded := range strings.Split(string(stream), "*")[1:] {
			if words := bulks(encoded); words[0] != "SELECT" {
				commands = append(commands, strings.Join(words, " "))
			}
		}
	})
	return strings.Join(r.events, ", "), strings.Join(commands, ", ")
}

// bulks returns the strings of an encoded array, which must be plain words.
func bulks(array string) []string {
	return slices.DeleteFunc(strings.Fields(array)[1:], func(line string) bool { return line[0] == '$' })
}

func TestEventsAndEffects(t *testing.T) {
	r := newRig(t)
	for _, step := range [][3]string{
		{"SADD a 1", "new a, sadd a", "SADD a 1"},
		{"SADD a 1", "", ""},
		{"SREM a 2", "", ""},
		{"SMOVE a b 1", "srem a, del a, new b, sadd b", "SMOVE a b 1"},
		{"SUNIONSTORE c a b", "keymiss a, new c, sunionstore c", "SUNIONSTORE c a b"},
		{"SDIFFSTORE c b b", "del c", "SDIFFSTORE c b b"},
		{"SDIFFSTORE c b b", "", ""},
		{"SPOP b 0", "", ""},
		{"SPOP b", "spop b, del b", "SREM b 1"},
		{"SADD a x y", "new a, sadd a", "SADD a x y"},
		{"SPOP a 2", "spop a, del a", "DEL a"},

		{"HMSET h f 1", "new h, hset h", "HMSET h f 1"},
		{"HSETNX h f 2", "", ""},
		{"HINCRBY h f 2", "hincrby h", "HINCRBY h f 2"},
		{"HINCRBYFLOAT h f 0.5", "hincrbyfloat h", "HSET h f 3.5"},
		{"HDEL h g", "", ""},
		{"HDEL h f", "hdel h, del h", "HDEL h f"},
	} {
		events, effects := r.run(step[0])
		assert.Equal(t, step[1], events, step[0])
		assert.Equal(t, step[2], effects, step[0])
	}
}

func TestPoppedMembersAreJournaledInBatches(t *testing.T) {
	r := newRig(t)
	for i := range 3000 {
		r.run(fmt.Sprint("SADD s m", i))
	}
	events, effects := r.run("SPOP s 2050")
	var want []string
	for batch := range slices.Chunk(bulks(string(r.call.Out.Buf)), 1024) {
		want = append(want, "SREM s "+strings.Join(batch, " "))
	}
	assert.Len(t, want, 3)
	assert.Equal(t, strings.Join(want, ", "), effects)
	assert.Equal(t, "spop s", events)
}

func TestHotCommandsAllocateNothing(t *testing.T) {
	for _, fill := range []struct {
		pattern string
		n       int
	}{{"%d", 100}, {"m%d", 100}, {"m%d", 2000}} {
		r := newRig(t)
		for i := range fill.n {
			r.run(fmt.Sprintf("SADD s "+fill.pattern, i))
			r.run(fmt.Sprintf("HSET h "+fill.pattern+" v", i))
		}
		r.quiet = true
		r.call.Journal.SetOn(false)
		for _, request := range []string{
			"HSET h 1 2", "HGET h 1", "HMGET h 1 2", "HINCRBY h 1 1", "HGETALL h", "HSCAN h 0", "HRANDFIELD h 3", "HDEL h 1",
			"SADD s 1 2", "SISMEMBER s 1", "SMEMBERS s", "SSCAN s 0", "SRANDMEMBER s", "SRANDMEMBER s 3", "SREM s 1", "SPOP s", "SPOP s 2",
		} {
			spec, args := r.parse(request)
			var err error
			assert.Zero(t, testing.AllocsPerRun(20, func() {
				r.call.Out.Buf = r.call.Out.Buf[:0]
				err = r.call.Run(spec, args)
			}), "%s with %v", request, fill)
			require.NoError(t, err)
		}
	}
}
