package geocmd_test

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command"
	"gyre/internal/command/geocmd"
	"gyre/internal/journal"
	"gyre/keyspace"
	"gyre/resp"
)

// withoutServer returns a journal, and a function that makes a request ready to run on an empty keyspace.
func withoutServer(t *testing.T, observe keyspace.Observer) (*journal.Journal, func(request string) func()) {
	table := command.NewTable(geocmd.Commands())
	c := command.Call{Env: &command.Env{Keyspace: keyspace.New(1, observe), Journal: new(journal.Journal)}, Out: new(resp.Writer)}
	t.Cleanup(c.Keyspace.Close)
	c.DB = c.Keyspace.DB(0)
	c.Journal.SetOn(true)
	return c.Journal, func(request string) func() {
		args := bytes.Fields([]byte(request))
		spec := table.Named(string(args[0]))
		return func() {
			c.Out.Buf = c.Out.Buf[:0]
			require.NoError(t, c.Run(spec, args))
			c.Journal.CommitLoose()
		}
	}
}

func TestEventsAndEffects(t *testing.T) {
	var events []string
	j, prepare := withoutServer(t, func(_ *keyspace.DB, key []byte, event keyspace.Event) {
		events = append(events, event.Name, string(key))
	})
	headers := regexp.MustCompile(`[*$]\d+\r\n`)
	for _, step := range []struct {
		request, events, effects string
		changes                  int64
	}{
		{"geoadd k nx 0 0 a -180 -85.05112878 b", "new k zadd k", "SELECT 0 zadd k nx 3377699720527872 a 0 b", 2},
		{"geoadd k 0 0 a", "", "", 0},
		{"georadius k 0 0 inf m", "", "", 0},
		{"georadius k 0 0 inf m store d", "new d georadiusstore d", "georadius k 0 0 inf m store d", 2},
		{"geosearchstore d k frommember a bybox 1 1 m", "geosearchstore d", "geosearchstore d k frommember a bybox 1 1 m", 1},
		{"georadius k 9 9 1 m store d", "del d", "georadius k 9 9 1 m store d", 1},
		{"georadius k 9 9 1 m store d", "", "", 0},
	} {
		events = nil
		before, stream := j.Changes(), ""
		prepare(step.request)()
		j.Take(func(b []byte) { stream = headers.ReplaceAllString(string(b), "") })
		assert.Equal(t, step.events, strings.Join(events, " "), step.request)
		assert.Equal(t, step.effects, strings.Join(strings.Fields(stream), " "), step.request)
		assert.Equal(t, step.changes, j.Changes()-before, step.request)
	}
}

func TestUsualRequestsAllocateNothing(t *testing.T) {
	j, prepare := withoutServer(t, func(*keyspace.DB, []byte, keyspace.Event) {})
	requests := []func(){
		prepare("geoadd k 1 1 a 1.1 1.1 b"), prepare("geoadd k 1.2 1.2 a"),
		prepare("geopos k a b"), prepare("geohash k a b"), prepare("geodist k a b km"),
		prepare("geosearch k frommember a byradius 100 km asc withdist withcoord withhash"),
	}
	assert.Zero(t, testing.AllocsPerRun(50, func() {
		for _, run := range requests {
			run()
		}
		j.Take(func([]byte) {})
	}))
}
