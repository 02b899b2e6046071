package streamcmd

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/journal"
	"gyre/keyspace"
	"gyre/resp"
)

// rig runs the handlers without a server, at time 1000, with nodes of two entries.
type rig struct {
	command.Call
	specs  map[string]*command.Spec
	events []string
}

func newRig(t *testing.T) *rig {
	r := &rig{specs: map[string]*command.Spec{}, events: make([]string, 0, 1<<16)}
	ks := keyspace.New(1, func(_ *keyspace.DB, _ []byte, e keyspace.Event) { r.events = append(r.events, e.Name) })
	t.Cleanup(ks.Close)
	ks.SetNow(1000)
	ks.SetLimits(keyspace.Limits{StreamEntries: 2})
	r.Call = command.Call{
		Env: &command.Env{Keyspace: ks, Config: config.Default(), Journal: new(journal.Journal)},
		DB:  ks.DB(0), Out: new(resp.Writer),
	}
	r.Journal.SetOn(true)
	for _, spec := range Commands().Specs {
		r.specs[strings.ToUpper(spec.Name)] = &spec
	}
	return r
}

func (r *rig) prepare(request string) func() error {
	args := bytes.Fields([]byte(request))
	spec := r.specs[string(args[0])]
	if spec.Run == nil {
		spec = r.specs[string(args[0])+"|"+string(args[1])]
	}
	return func() error { return r.Run(spec, args) }
}

// effects returns what has been journaled, with semicolons between commands.
func (r *rig) effects() (text string) {
	r.Journal.CommitLoose()
	r.Journal.Deliver(func(wire []byte, _ journal.Audience, _ int64) {
		text = regexp.MustCompile(`\*\d+\r\n`).ReplaceAllString(string(wire), ";")
		text = strings.ReplaceAll(regexp.MustCompile(`\$\d+\r\n`).ReplaceAllString(text, " "), "\r\n", "")
	})
	return strings.TrimPrefix(strings.TrimPrefix(text, "; SELECT 0"), "; ")
}

func TestEffectsAndEvents(t *testing.T) {
	r := newRig(t)
	claim := func(consumer, id, count, last string) string {
		return "XCLAIM s g " + consumer + " 0 " + id + " TIME 1000 RETRYCOUNT " + count + " FORCE JUSTID LASTID " + last
	}
	for _, step := range []struct{ request, effects, events string }{
		{"XADD s 1 f v", "XADD s 1 f v", "new xadd"},
		{"XADD s MAXLEN 9 1-* f v", "XADD s MAXLEN 9 1-1 f v", "xadd"},
		{"XADD s MAXLEN ~ 2 2 f v", "XADD s MAXLEN = 3 2-0 f v", "xadd"},
		{"XADD s MINID ~ 3 LIMIT 2 * f v", "XADD s MINID = 2-0 1000-0 f v", "xadd xtrim"},
		{"XTRIM s MAXLEN ~ 1", "", ""},
		{"XGROUP CREATE s g 0", "XGROUP CREATE s g 0", "xgroup-create"},
		{"XREADGROUP GROUP g a STREAMS s >", claim("a", "2-0", "1", "2-0") + "; " + claim("a", "1000-0", "1", "1000-0"), "xgroup-createconsumer"},
		{"XREADGROUP GROUP g a STREAMS s 0", "", ""},
		{"XADD s * f v", "XADD s 1000-1 f v", "xadd"},
		{"XREADGROUP GROUP g b NOACK STREAMS s >", "XGROUP CREATECONSUMER s g b; XGROUP SETID s g 1000-1 ENTRIESREAD 5", "xgroup-createconsumer"},
		{"XCLAIM s g c 5 2", "", "xgroup-createconsumer"},
		{"XCLAIM s g c 5 2 LASTID 1001", "XGROUP SETID s g 1001-0 ENTRIESREAD 5", ""},
		{"XDEL s 2", "XDEL s 2", "xdel"},
		{"XAUTOCLAIM s g b 0 -", claim("a", "2-0", "2", "1001-0") + "; " + claim("b", "1000-0", "3", "1001-0"), ""},
		{"XACK s g 2", "", ""},
		{"XACK s g 1000", "XACK s g 1000", ""},
		{"XTRIM s MINID ~ 2000", "XTRIM s MINID = 18446744073709551615-18446744073709551615", "xtrim"},
		{"XSETID s 3000", "XSETID s 3000", "xsetid"},
	} {
		r.events = nil
		require.NoError(t, r.prepare(step.request)(), step.request)
		assert.Equal(t, step.effects, r.effects(), step.request)
		assert.Equal(t, step.events, strings.Join(r.events, " "), step.request)
	}
}

func TestAReplayedTrimIgnoresItsLimit(t *testing.T) {
	r := newRig(t)
	r.Replayed = true
	for range 5 {
		require.NoError(t, r.prepare("XADD s * f v")())
	}
	r.Out.Buf = nil
	require.NoError(t, r.prepare("XTRIM s MAXLEN = 0 LIMIT 1")())
	assert.Equal(t, ":5\r\n", string(r.Out.Buf))
}

func TestScriptsMayNotAskToBlock(t *testing.T) {
	r := newRig(t)
	r.Scripted = true
	assert.EqualError(t, r.prepare("XREAD BLOCK 0 STREAMS s $")(), "ERR XREAD command is not allowed with BLOCK option from scripts")
}

func TestHotCommandsAllocateNothing(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.prepare("XGROUP CREATE s g 0 MKSTREAM")())
	for _, request := range []string{
		"XADD s * f v n 12", "XADD t MAXLEN 5 * f v", "XADD t MINID ~ 2000 * f v", "XLEN s", "XRANGE s - + COUNT 3", "XREVRANGE s + - COUNT 3",
		"XREAD COUNT 3 STREAMS s t 0 0", "XREADGROUP GROUP g a COUNT 2 STREAMS s >", "XREADGROUP GROUP g a COUNT 2 STREAMS s 0",
		"XCLAIM s g b 0 1000-1", "XAUTOCLAIM s g b 0 - COUNT 2", "XPENDING s g - + 2", "XACK s g 1000-1", "XDEL s 1000-1",
	} {
		run := r.prepare(request)
		var err error
		assert.Zero(t, testing.AllocsPerRun(200, func() {
			err, r.Out.Buf = run(), r.Out.Buf[:0]
			r.Journal.Commit()
			r.Journal.Deliver(func([]byte, journal.Audience, int64) {})
		}), request)
		require.NoError(t, err, request)
	}
}
