package setcmd_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/hashcmd"
	"gyre/internal/command/setcmd"
)

func newRig(t *testing.T) *commandtest.Rig {
	return commandtest.New(t, setcmd.Commands(), hashcmd.Commands())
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
		trace := r.Run(step[0])
		assert.Equal(t, step[1], trace.Events, step[0])
		assert.Equal(t, step[2], trace.Effects, step[0])
	}
}

func TestPoppedMembersAreJournaledInBatches(t *testing.T) {
	r := newRig(t)
	for i := range 3000 {
		r.Run(fmt.Sprint("SADD s m", i))
	}
	trace := r.Run("SPOP s 2050")
	var sizes []int
	for effect := range strings.SplitSeq(trace.Effects, ", ") {
		members, _ := strings.CutPrefix(effect, "SREM s ")
		sizes = append(sizes, len(strings.Fields(members)))
		assert.Zero(t, r.Run(effect).Changes, "a member that is still there was journaled")
	}
	assert.Equal(t, []int{1024, 1024, 2}, sizes)
	assert.Equal(t, "spop s", trace.Events)
}

func TestHotCommandsAllocateNothing(t *testing.T) {
	for _, fill := range []struct {
		pattern string
		n       int
	}{{"%d", 100}, {"m%d", 100}, {"m%d", 2000}} {
		r := newRig(t)
		for i := range fill.n {
			r.Run(fmt.Sprintf("SADD s "+fill.pattern, i))
			r.Run(fmt.Sprintf("HSET h "+fill.pattern+" v", i))
		}
		for _, request := range []string{
			"HSET h 1 2", "HGET h 1", "HMGET h 1 2", "HINCRBY h 1 1", "HGETALL h", "HSCAN h 0", "HRANDFIELD h 3", "HDEL h 1",
			"SADD s 1 2", "SISMEMBER s 1", "SMEMBERS s", "SSCAN s 0", "SRANDMEMBER s", "SRANDMEMBER s 3", "SREM s 1", "SPOP s", "SPOP s 2",
		} {
			assert.Zero(t, r.Allocations(request), "%s with %v", request, fill)
		}
	}
}
