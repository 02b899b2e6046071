package zsetcmd_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/zsetcmd"
)

// newRig returns a rig whose key z has the members m1 to mn.
func newRig(t *testing.T, n int) *commandtest.Rig {
	r := commandtest.New(t, zsetcmd.Commands())
	for i := 1; i <= n; i++ {
		r.Run(fmt.Sprintf("ZADD z %d.5 m%[1]d", i))
	}
	return r
}

func TestWritesAreJournaledAsTheyCanBeReplayed(t *testing.T) {
	r := newRig(t, 5)
	for _, step := range []struct{ request, effect string }{
		{"ZADD z 1.5 m1", ""},
		{"ZINCRBY z 1 m1", "ZINCRBY z 1 m1"},
		{"ZREMRANGEBYSCORE z 90 99", ""},
		{"ZPOPMIN z 0", ""},
		{"BZPOPMIN missing z 0", "ZPOPMIN z"},
		{"ZMPOP 2 missing z MAX", "ZPOPMAX z 1"},
		{"BZMPOP 0 1 z MIN COUNT 99", "ZPOPMIN z 3"},
		{"ZUNIONSTORE z 1 missing", ""},
	} {
		assert.Equal(t, step.effect, r.Run(step.request).Effects, step.request)
	}
}

func TestHotCommandsAllocateNothing(t *testing.T) {
	for _, members := range []int{100, 5000} {
		r := newRig(t, members)
		for _, request := range []string{
			"ZINCRBY z 7.25 m1", "ZSCORE z m2", "ZRANK z m3 WITHSCORE", "ZCOUNT z (1 20.5", "ZLEXCOUNT z [a +",
			"ZRANGE z 0 50", "ZRANGE z 50 2 BYSCORE REV LIMIT 1 9 WITHSCORES", "ZRANDMEMBER z", "ZSCAN z 0",
			"ZREM z m4", "ZPOPMIN z", "BZPOPMAX z 0", "ZMPOP 1 z MIN", "ZREMRANGEBYRANK z 1 1",
		} {
			assert.Zero(t, r.Allocations("ZADD z 0.25 m4", request), "%s on %d members", request, members)
		}
	}
}
