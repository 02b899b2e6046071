package difftest

import (
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// What Redis 7.2 leaves out of the effects of XREADGROUP and XCLAIM, and so Gyre
// does too, as patterns for [Contents]. A snapshot has all of it.
const (
	idleConsumers = `\nconsumer .* "pending" 0$`
	entriesRead   = ` "entries-read" \S+$`
	redeliveries  = `^(pending .*) \d+$`
)

// without removes what a pattern matches, except for its group.
func without(pattern string, contents map[string]string) map[string]string {
	unwanted, rest := regexp.MustCompile("(?m)"+pattern), map[string]string{}
	for place, value := range contents {
		rest[place] = unwanted.ReplaceAllString(value, "$1")
	}
	return rest
}

// journaled returns the part of the contents that replaying effects restores.
func journaled(contents map[string]string) map[string]string {
	return without(idleConsumers+"|"+entriesRead+"|"+redeliveries, contents)
}

// unrepeatableFamily has the writes whose results depend on chance or on the clock.
func unrepeatableFamily() family {
	vocabulary := streamWords()
	vocabulary["soon"], vocabulary["shortly"] = between(1, 3000), between(1, 3)
	return family{
		words: vocabulary,
		commands: []command{
			{template: "SPOP key [count]", weight: often},
			{template: "(PEXPIRE key soon|EXPIRE key shortly)", weight: often},
			{template: "(SET key value|GETEX key) (PX soon|EX shortly)"},
			{template: "(PSETEX key soon|SETEX key shortly) value"},
			{template: "XADD key [MAXLEN ~ count] * member value"},
			{template: "XAUTOCLAIM stream group consumer soon 0"},
		},
	}
}

// blockOnKeys starts clients that wait for the workload's keys. The function
// that it returns ends their waits, and counts those that were served.
func blockOnKeys(t *testing.T, s *servertest.Server, w *workload, r *rand.Rand) (unblock func() (served int)) {
	t.Helper()
	vocabulary := streamWords()
	vocabulary["key"] = sharedWords()["key"]
	expand, err := parseTemplate("(BLPOP|BRPOP|BZPOPMIN|BZPOPMAX) key... 0|BLMOVE key key LEFT RIGHT 0|BRPOPLPUSH key key 0|"+
		"BLMPOP 0 2 key key LEFT COUNT 2|BZMPOP 0 2 key key MAX COUNT 2|"+
		"XREADGROUP GROUP group consumer BLOCK 0 [NOACK] STREAMS stream >", vocabulary)
	require.NoError(t, err)
	waiters := map[string]*testkit.Client{}
	for range 8 {
		c := s.Dial()
		c.Do("SELECT", strconv.Itoa(r.IntN(2)))
		id := strconv.FormatInt(c.Do("CLIENT", "ID").Int, 10)
		c.Send(expand(r, nil)...)
		waiters[id] = c
	}
	w.reader.Run("PING")
	blocked, err := strconv.Atoi(w.reader.Info("blocked_clients"))
	require.NoError(t, err)
	return func() int {
		for id, c := range waiters {
			blocked -= int(w.reader.Do("CLIENT", "UNBLOCK", id).Int)
			c.Read()
			c.Close()
		}
		return blocked
	}
}

func TestTheAOFReplaysToTheSameContents(t *testing.T) {
	t.Parallel()
	gyre := servertest.StartFrozen(t, "--appendonly", "yes", "--appendfsync", "no")
	w, r := newWorkload(t, gyre.Addr, unrepeatableFamily()), rand.New(rand.NewPCG(*seedFlag, 2))
	served := 0
	for round := range rounds(500) {
		unblock := blockOnKeys(t, gyre, w, r)
		for range 5 {
			w.run(100)
			gyre.Advance(time.Duration(r.IntN(1000)) * time.Millisecond)
		}
		served += unblock()
		want := w.contents()
		w.reader.Run("DEBUG LOADAOF => +OK")
		requireSame(t, journaled(want), journaled(w.contents()), round)
		if round%4 == 3 { // so that replays stay short
			w.reader.Run("BGREWRITEAOF")
			w.reader.AwaitInfo("aof_rewrite_in_progress", "0")
		}
	}
	if *familiesFlag == "" {
		assert.Positive(t, served, "no blocked client was served")
		assert.NotEqual(t, "0", w.reader.Info("expired_keys"))
	}
}
