package listcmd_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/listcmd"
)

func TestEventsAndEffects(t *testing.T) {
	r := commandtest.New(t, listcmd.Commands())
	for _, step := range []struct {
		request, events, effects string
		changes                  int64
	}{
		{"RPUSH a 1 2 3 4 5 6", "new a, rpush a", "RPUSH a 1 2 3 4 5 6", 6},
		{"LPUSHX b 1", "", "", 0},
		{"LPOP a 0", "", "", 0},
		{"LREM a 0 9", "", "", 0},
		{"LINSERT a AFTER 9 9", "", "", 0},
		{"LTRIM a 0 -1", "ltrim a", "", 0},
		{"LSET a 0 2", "lset a", "LSET a 0 2", 1},
		{"LREM a 0 2", "lrem a", "LREM a 0 2", 2},
		{"BRPOP b a 0", "rpop a", "RPOP a", 1},
		{"BLMOVE a b left RIGHT 0", "new b, rpush b, lpop a", "LMOVE a b left RIGHT", 1},
		{"RPOPLPUSH b b", "lpush b, rpop b", "RPOPLPUSH b b", 1},
		{"BRPOPLPUSH b a 0", "lpush a, rpop b, del b", "RPOPLPUSH b a", 1},
		{"LMPOP 2 b a RIGHT", "rpop a", "RPOP a 1", 1},
		{"BLMPOP 0 1 a LEFT COUNT 9", "lpop a, del a", "LPOP a 2", 2},
	} {
		want := commandtest.Trace{Events: step.events, Effects: step.effects, Changes: step.changes}
		assert.Equal(t, want, r.Run(step.request), step.request)
	}
}

func TestListCommandsAllocateNothing(t *testing.T) {
	for _, length := range []int{5, 300, 5000} {
		r := commandtest.New(t, listcmd.Commands())
		r.Run("RPUSH k" + strings.Repeat(" element 12345", length))
		for _, round := range []string{
			"LPUSH k a 1, RPOP k, LPOP k 1", "RPUSH k a b, BLPOP k 0, LMPOP 1 k LEFT", "LPUSH k a, LTRIM k 1 -1",
			"LRANGE k 0 599, LINDEX k 3, LLEN k, LPOS k 12345 COUNT 2", "RPOPLPUSH k k, LMOVE k l LEFT LEFT, BRPOPLPUSH l k 0",
			"LSET k 2 pivot, LINSERT k AFTER pivot new, LREM k -1 new",
		} {
			assert.Zero(t, r.Allocations(strings.Split(round, ",")...), "%s, on %d pairs", round, length)
		}
	}
}
