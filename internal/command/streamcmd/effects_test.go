package streamcmd_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/streamcmd"
	"gyre/keyspace"
)

// newRig runs the handlers at time 1000, with nodes of two entries.
func newRig(t *testing.T) *commandtest.Rig {
	r := commandtest.New(t, streamcmd.Commands())
	r.SetNow(1000)
	r.Call.Keyspace.SetLimits(keyspace.Limits{StreamEntries: 2})
	return r
}

func TestEffectsAndEvents(t *testing.T) {
	r := newRig(t)
	claim := func(consumer, id, count, last string) string {
		return "XCLAIM s g " + consumer + " 0 " + id + " TIME 1000 RETRYCOUNT " + count + " FORCE JUSTID LASTID " + last
	}
	for _, step := range []struct{ request, effects, events string }{
		{"XADD s 1 f v", "XADD s 1 f v", "new s, xadd s"},
		{"XADD s MAXLEN 9 1-* f v", "XADD s MAXLEN 9 1-1 f v", "xadd s"},
		{"XADD s MAXLEN ~ 2 2 f v", "XADD s MAXLEN = 3 2-0 f v", "xadd s"},
		{"XADD s MINID ~ 3 LIMIT 2 * f v", "XADD s MINID = 2-0 1000-0 f v", "xadd s, xtrim s"},
		{"XTRIM s MAXLEN ~ 1", "", ""},
		{"XGROUP CREATE s g 0", "XGROUP CREATE s g 0", "xgroup-create s"},
		{"XREADGROUP GROUP g a STREAMS s >", claim("a", "2-0", "1", "2-0") + ", " + claim("a", "1000-0", "1", "1000-0"), "xgroup-createconsumer s"},
		{"XREADGROUP GROUP g a STREAMS s 0", "", ""},
		{"XADD s * f v", "XADD s 1000-1 f v", "xadd s"},
		{"XREADGROUP GROUP g b NOACK STREAMS s >", "XGROUP CREATECONSUMER s g b, XGROUP SETID s g 1000-1 ENTRIESREAD 5", "xgroup-createconsumer s"},
		{"XCLAIM s g c 5 2", "", "xgroup-createconsumer s"},
		{"XCLAIM s g c 5 2 LASTID 1001", "XGROUP SETID s g 1001-0 ENTRIESREAD 5", ""},
		{"XDEL s 2", "XDEL s 2", "xdel s"},
		{"XAUTOCLAIM s g b 0 -", claim("a", "2-0", "2", "1001-0") + ", " + claim("b", "1000-0", "3", "1001-0"), ""},
		{"XACK s g 2", "", ""},
		{"XACK s g 1000", "XACK s g 1000", ""},
		{"XTRIM s MINID ~ 2000", "XTRIM s MINID = 18446744073709551615-18446744073709551615", "xtrim s"},
		{"XSETID s 3000", "XSETID s 3000", "xsetid s"},
	} {
		trace := r.Run(step.request)
		assert.Equal(t, step.effects, trace.Effects, step.request)
		assert.Equal(t, step.events, trace.Events, step.request)
	}
}

func TestAReplayedTrimIgnoresItsLimit(t *testing.T) {
	r := newRig(t)
	r.Call.Replayed = true
	for range 5 {
		r.Run("XADD s * f v")
	}
	assert.EqualValues(t, 5, r.Run("XTRIM s MAXLEN = 0 LIMIT 1").Changes)
}

func TestScriptsMayNotAskToBlock(t *testing.T) {
	r := newRig(t)
	r.Call.Scripted = true
	assert.EqualError(t, r.Try("XREAD BLOCK 0 STREAMS s $"), "ERR XREAD command is not allowed with BLOCK option from scripts")
}

func TestHotCommandsAllocateNothing(t *testing.T) {
	r := newRig(t)
	r.Run("XGROUP CREATE s g 0 MKSTREAM")
	for _, request := range []string{
		"XADD s * f v n 12", "XADD t MAXLEN 5 * f v", "XADD t MINID ~ 2000 * f v", "XLEN s", "XRANGE s - + COUNT 3", "XREVRANGE s + - COUNT 3",
		"XREAD COUNT 3 STREAMS s t 0 0", "XREADGROUP GROUP g a COUNT 1 STREAMS s >", "XREADGROUP GROUP g a COUNT 2 STREAMS s 0",
		"XCLAIM s g b 0 1000-1", "XAUTOCLAIM s g b 0 - COUNT 2", "XPENDING s g - + 2", "XACK s g 1000-1", "XDEL s 1000-1",
	} {
		assert.Zero(t, r.JournaledAllocations(request), request)
	}
}

func TestFullCountersLeaveEffectsThatReplay(t *testing.T) {
	const most = "9223372036854775807"
	primary, replica := newRig(t), newRig(t)
	for _, request := range []string{
		"XADD s 1 f v", "XADD s 2 f v", "XGROUP CREATE s g 0 ENTRIESREAD " + most,
		"XREADGROUP GROUP g a NOACK STREAMS s >", "XCLAIM s g a 0 9 LASTID 3",
		"XCLAIM s g a 0 1 FORCE RETRYCOUNT " + most, "XREADGROUP GROUP g a STREAMS s 0", "XCLAIM s g a 0 1", "XAUTOCLAIM s g a 0 -",
	} {
		if effects := primary.Run(request).Effects; effects != "" {
			for effect := range strings.SplitSeq(effects, ", ") {
				replica.Run(effect)
			}
		}
	}
	for _, r := range []*commandtest.Rig{primary, replica} {
		r.Run("XPENDING s g - + 1")
		assert.Contains(t, string(r.Call.Out.Buf), ":"+most+"\r\n")
	}
}

func TestAReplayedCountThatHasWrappedIsUnknown(t *testing.T) {
	r := newRig(t)
	r.Run("XGROUP CREATE s g 0 MKSTREAM ENTRIESREAD 1")
	r.Call.Replayed = true
	r.Run("XGROUP SETID s g 0 ENTRIESREAD -9223372036854775806")
	r.Run("XINFO GROUPS s")
	assert.Contains(t, string(r.Call.Out.Buf), "entries-read\r\n$-1\r\n")
}

func TestAnAbandonedReplyRepeatsNothingLong(t *testing.T) {
	r, long := newRig(t), strings.Repeat("x", 1000)
	r.Run("XADD s 1 f " + long)
	r.Run("XGROUP CREATE s g 0")
	r.Call.Abandoned = true
	for _, request := range []string{
		"XREAD STREAMS s s 0 0", "XREADGROUP GROUP g a STREAMS s s > 0", "XCLAIM s g " + long + " 0 1 1", "XPENDING s g - + 9",
	} {
		r.Run(request)
		assert.NotContains(t, string(r.Call.Out.Buf), long, request)
	}
	r.Run("XINFO STREAM s FULL")
	assert.Equal(t, 1, strings.Count(string(r.Call.Out.Buf), long), "the consumer's name")
	assert.EqualValues(t, 1, r.Run("XACK s g 1").Changes, "the entry was delivered all the same")
}
