package listcmd_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func TestWaitersAreServedInTurn(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	steps := [][2]string{
		{"BLPOP other k 0", `["k" "1"]`},
		{"BRPOP k 0", `["k" "6"]`},
		{"BLMPOP 0 2 other k LEFT COUNT 2", `["k" ["2" "3"]]`},
		{"BLMOVE k string LEFT LEFT 0", "-WRONGTYPE..."},
		{"BRPOPLPUSH k next 0", `"5"`},
		{"BLPOP next 0", `["next" "5"]`},
	}
	var waiters []*testkit.Client
	for i, step := range steps {
		waiters = append(waiters, s.Dial())
		waiters[i].Send(strings.Fields(step[0])...)
		c.AwaitInfo("blocked_clients", strconv.Itoa(i+1))
	}
	c.Run(`
		SET string v
		RPUSH k 1 2 3 4 5 6 => 6
		LRANGE k 0 -1 => ["4"]
	`)
	for i, step := range steps {
		waiters[i].Run("=> " + step[1])
	}
}

// RESP2 has two nulls, which transcripts do not tell apart.
func TestEmptyReplies(t *testing.T) {
	c := servertest.Start(t).Dial()
	for request, want := range map[string]byte{"BLPOP k 0.001": '*', "BLMOVE k l LEFT LEFT 0.001": '*', "LPOP k 1": '*', "LPOP k": '$'} {
		reply := c.Do(strings.Fields(request)...)
		assert.True(t, reply.Null, request)
		assert.Equal(t, want, reply.Kind, request)
	}
	c.Run(`
		MULTI
		BRPOP k 0
		BRPOPLPUSH k l 0
	`)
	replies := c.Do("EXEC").Elems
	assert.True(t, replies[0].Null && replies[1].Null)
	assert.Equal(t, "*$", string([]byte{replies[0].Kind, replies[1].Kind}))
}
