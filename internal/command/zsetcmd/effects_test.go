package zsetcmd_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command"
	"gyre/internal/command/zsetcmd"
	"gyre/internal/config"
	"gyre/internal/journal"
	"gyre/keyspace"
	"gyre/resp"
)

// newCall returns a caller without a server, whose key z has the members m1 to mn.
func newCall(t *testing.T, n int) *command.Call {
	ks := keyspace.New(1, func(*keyspace.DB, []byte, keyspace.Event) {})
	t.Cleanup(ks.Close)
	c := &command.Call{DB: ks.DB(0), Out: &resp.Writer{}}
	c.Env = &command.Env{Keyspace: ks, Config: config.Default(), Journal: &journal.Journal{}}
	for i := 1; i <= n; i++ {
		require.NoError(t, prepare(c, fmt.Sprintf("ZADD z %d.5 m%[1]d", i))())
	}
	return c
}

// prepare returns a function that runs a request.
func prepare(c *command.Call, request string) func() error {
	args := bytes.Fields([]byte(request))
	for _, spec := range zsetcmd.Commands().Specs {
		if command.Is(args[0], spec.Name) {
			return func() error {
				c.Out.Buf = c.Out.Buf[:0]
				return c.Run(&spec, args)
			}
		}
	}
	panic("no such command: " + request)
}

func TestWritesAreJournaledAsTheyCanBeReplayed(t *testing.T) {
	c := newCall(t, 5)
	c.Journal.SetOn(true)
	want := resp.AppendCommand(nil, []byte("SELECT"), []byte("0"))
	for _, step := range []struct{ request, effect string }{
		{"ZADD z 1.5 m1", ""},
		{"ZINCRBY z 1 m1", "ZINCRBY z 1 m1"},
		{"ZREMRANGEBYSCORE z 90 99", ""},
		{"ZPOPMIN z 0", ""},
		{"BZPOPMIN missing z 0", "ZPOPMIN z"},
		{"ZMPOP 2 missing z MAX", "ZPOPMAX z 1"},
		{"BZMPOP 0 1 z MIN COUNT 99", "ZPOPMIN z 3"},
		{"BZPOPMAX z 0", ""},
		{"ZUNIONSTORE z 1 missing", ""},
	} {
		require.NoError(t, prepare(c, step.request)())
		c.Journal.CommitLoose()
		if step.effect != "" {
			want = resp.AppendCommand(want, bytes.Fields([]byte(step.effect))...)
		}
	}
	var got string
	c.Journal.Take(func(stream []byte) { got += string(stream) })
	assert.Equal(t, string(want), got)
}

func TestHotCommandsAllocateNothing(t *testing.T) {
	for _, members := range []int{100, 5000} {
		c := newCall(t, members)
		for _, request := range []string{
			"ZINCRBY z 7.25 m1", "ZSCORE z m2", "ZRANK z m3 WITHSCORE", "ZCOUNT z (1 20.5", "ZLEXCOUNT z [a +",
			"ZRANGE z 0 50", "ZRANGE z 50 2 BYSCORE REV LIMIT 1 9 WITHSCORES", "ZRANDMEMBER z", "ZSCAN z 0",
			"ZREM z m4", "ZPOPMIN z", "BZPOPMAX z 0", "ZMPOP 1 z MIN", "ZREMRANGEBYRANK z 1 1",
		} {
			add, run := prepare(c, "ZADD z 0.25 m4"), prepare(c, request)
			var added, ran error
			assert.Zero(t, testing.AllocsPerRun(20, func() { added, ran = add(), run() }), "%s on %d members", request, members)
			require.NoError(t, added)
			require.NoError(t, ran)
		}
	}
}
