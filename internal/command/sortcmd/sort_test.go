package sortcmd_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/listcmd"
	"gyre/internal/command/sortcmd"
	"gyre/internal/server/servertest"
)

func TestSortingElements(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SORT k => []
		RPUSH k 10 9 " 2" 1e1 "" -inf
		SORT k => ["-inf" "" " 2" "9" "10" "1e1"]
		SORT_RO k DESC LIMIT -5 2 => ["1e1" "10"]
		SORT k ALPHA LIMIT 3 -1 => ["10" "1e1" "9"]
		SORT k LIMIT 9223372036854775807 9223372036854775807 => []
		SORT k LIMIT 1 => -ERR syntax error
		SORT k GET => -ERR syntax error
		SORT_RO k STORE d => -ERR syntax error
		LSET k 0 "1 "
		SORT k LIMIT 0 0 => -ERR One or more scores can't be converted into double
		SET s v
		SORT s => -WRONGTYPE...
	`)
}

func TestPatterns(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		RPUSH k d c b a
		MSET w:a 2 w:b -1 w:c 2 w:a-> arrow
		HSET h:a f 1
		HSET h:b f ""
		SORT k BY w:* => ["b" "d" "a" "c"]
		SORT k BY w:* ALPHA => ["d" "b" "c" "a"]
		SORT k BY h:*->f ALPHA DESC => ["a" "b" "d" "c"]
		SORT k ALPHA LIMIT 0 1 GET # GET h:*->f GET w:*-> GET h:* GET w:*->f GET w:a => ["a" "1" "arrow" nil nil nil]
		SORT k BY none BY w:* DESC LIMIT 1 2 => ["b" "c"]
		ZADD z 1 c 2 b 3 a
		SORT z BY none DESC LIMIT 0 2 => ["a" "b"]
	`)
}

func TestStoring(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SADD s b c a
		SET d v EX 100
		SORT s BY none STORE d => 3
		LRANGE d 0 -1 => ["a" "b" "c"]
		TTL d => -1
		SORT s BY missing:* ALPHA STORE d => 3
		LRANGE d 0 -1 => ["a" "b" "c"]
		SORT d ALPHA DESC LIMIT 0 2 GET # GET none STORE d => 4
		LRANGE d 0 -1 => ["c" "" "b" ""]
		OBJECT ENCODING d => "listpack"
		SORT s STORE d => -ERR One or more scores...
		LLEN d => 4
		SORT none STORE d => 0
		EXISTS d => 0
		COMMAND GETKEYS SORT k BY store GET store STORE a STORE b => ["k" "b"]
		COMMAND GETKEYS SORT k STORE store ALPHA => ["k" "store"]
		COMMAND GETKEYS SORT k STORE by STORE b => ["k" "b"]
	`)
}

func TestALimitTakesFromTheWholeOrder(t *testing.T) {
	c, rng := servertest.StartFrozen(t).Dial(), rand.New(rand.NewPCG(2, 2))
	numbers, request := make([]int, 300), []string{"RPUSH", "k"}
	for i := range numbers {
		numbers[i] = rng.IntN(200)
		request = append(request, strconv.Itoa(numbers[i]))
	}
	c.Do(request...)
	slices.Sort(numbers)
	for range 200 {
		offset, count := rng.IntN(1<<rng.IntN(9)), rng.IntN(40)
		reply := c.Do("SORT", "k", "LIMIT", strconv.Itoa(offset), strconv.Itoa(count)).Elems
		require.Len(t, reply, count)
		for i, element := range reply {
			require.Equal(t, strconv.Itoa(numbers[offset+i]), string(element.Text))
		}
	}
}

func TestEventsAndEffects(t *testing.T) {
	r := commandtest.New(t, listcmd.Commands(), sortcmd.Commands())
	r.Run("RPUSH k 2 1")
	assert.Equal(t, commandtest.Trace{Events: "keymiss w1, keymiss w2"}, r.Run("SORT k GET w*"))
	assert.Equal(t, commandtest.Trace{Events: "new d, sortstore d", Effects: "SORT k STORE d", Changes: 2}, r.Run("SORT k STORE d"))
	assert.Equal(t, commandtest.Trace{Events: "keymiss x, del d", Effects: "SORT x STORE d", Changes: 1}, r.Run("SORT x STORE d"))
}

func TestOnlyAScriptHasAnUnsortedSetSorted(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SADD k 1 2 10
		MULTI
		SORT k BY nosort
		EVAL "return redis.call('sort', 'k', 'by', 'nosort')" 0
		EXEC => [["1" "2" "10"] ["1" "10" "2"]]
	`)
}

func TestAnAbandonedReplyIsNotBuilt(t *testing.T) {
	r := commandtest.New(t, listcmd.Commands(), sortcmd.Commands())
	r.Run("RPUSH k 2 1")
	r.Call.Abandoned = true
	r.Run("SORT k GET # GET #")
	assert.Equal(t, "*4\r\n", string(r.Call.Out.Buf))
}
