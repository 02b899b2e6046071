package blocking_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// block has a new client send each request, in order, and waits until all are blocked.
func block(s *servertest.Server, requests ...string) []*testkit.Client {
	observer := s.Dial()
	defer observer.Close()
	var clients []*testkit.Client
	for i, request := range requests {
		clients = append(clients, s.Dial())
		clients[i].Write(request + "\r\n")
		observer.AwaitInfo("blocked_clients", strconv.Itoa(i+1))
	}
	return clients
}

func TestFirstBlockedIsFirstServed(t *testing.T) {
	s := servertest.Start(t)
	waiting := block(s, "BZPOPMIN k 0", "BLPOP other k 0", "BRPOP k k 0", "BLPOP k 0")
	s.Dial().Run("RPUSH k a b => 2\nEXISTS k => 0")
	waiting[1].Run(`=> ["k" "a"]`)
	waiting[2].Run(`=> ["k" "b"]`)
	s.Dial().Run("ZADD k 1 m\nRPUSH k c")
	waiting[0].Run(`=> ["k" "m" "1"]`)
	waiting[3].Run(`=> ["k" "c"]`)
}

func TestServingOneClientCanServeAnother(t *testing.T) {
	s := servertest.Start(t)
	waiting := block(s, "BLPOP c 0", "BLMOVE b c LEFT LEFT 0", "BRPOPLPUSH a b 0")
	s.Dial().Run("RPUSH a x")
	waiting[0].Run(`=> ["c" "x"]`)
}

func TestATransactionIsSeenWholeAndNeverWaits(t *testing.T) {
	s := servertest.Start(t)
	waiting := block(s, "BLPOP k 0")
	s.Dial().Run(`
		MULTI
		RPUSH k gone
		DEL k
		BLPOP k 0
		BLMOVE k j LEFT LEFT 0
		EXEC => [1 1 nil[] nil]
		RPUSH k kept`)
	waiting[0].Run(`=> ["k" "kept"]`)
}

func TestKeysThatArriveWholeWakeTheirWaiters(t *testing.T) {
	for _, arrival := range []string{"RENAME j k", "COPY j k", "SORT j STORE k", "MOVE j 1\nSELECT 1\nRENAME j k\nSWAPDB 0 1"} {
		s := servertest.Start(t)
		waiting := block(s, "BLPOP k 0")
		s.Dial().Run("RPUSH j 1\n" + arrival)
		waiting[0].Run(`=> ["k" "1"]`)
	}
}

func TestRequestsBehindAWaitRunAfterIt(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		c, began := start().Dial(), time.Now()
		c.Write("BLPOP k 0.03\r\nCLIENT REPLY SKIP\r\nBLPOP k 0.001\r\nPING\r\n")
		c.Run("=> nil[]\n=> +PONG")
		assert.GreaterOrEqual(t, time.Since(began), 31*time.Millisecond)
	})
}

func TestAClientThatHasGoneConsumesNothing(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		c := s.Dial()
		waiting := block(s, "BLPOP k 0")
		// The push is read before the hang-up happens, and runs after it.
		c.Write("DEBUG SLEEP 0.2\r\nRPUSH k a\r\n")
		time.Sleep(50 * time.Millisecond)
		waiting[0].Close()
		c.Run("=> +OK\n=> 1\nLLEN k => 1")
		c.AwaitInfo("blocked_clients", "0")
	})
}

func TestUnblock(t *testing.T) {
	s := servertest.Start(t)
	c, waiter := s.Dial(), s.Dial()
	id := waiter.Line("CLIENT ID")
	for option, reply := range map[string]string{"": "nil[]", "ERROR": "-UNBLOCKED client unblocked via CLIENT UNBLOCK"} {
		c.Run("CLIENT UNBLOCK " + id + " => 0")
		waiter.Send("BLPOP", "k", "100")
		c.AwaitInfo("blocked_clients", "1")
		assert.Contains(t, c.Line("CLIENT LIST ID "+id), "flags=b")
		c.Run(strings.Join([]string{"CLIENT UNBLOCK", id, option, "=> 1"}, " "))
		waiter.Run("=> " + reply)
	}
	assert.Equal(t, "0", c.Info("total_blocking_keys"))
}

const readGroup = "XREADGROUP GROUP %s BLOCK 0 STREAMS k >"

// Each run of XREADGROUP makes its consumer, if that is missing, and so leaves a trace.
func TestAGroupIsNotAskedAgainOnceItHasNothing(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run("XGROUP CREATE k g $ MKSTREAM\nXGROUP CREATE k h $")
	waiting := block(s, fmt.Sprintf(readGroup, "g first"), fmt.Sprintf(readGroup, "g second"), fmt.Sprintf(readGroup, "g third"),
		fmt.Sprintf(readGroup, "h first"), "XREAD BLOCK 0 STREAMS k $")
	c.Run("XGROUP DELCONSUMER k g third\nXADD k 1 f v\nXGROUP CREATECONSUMER k g third => 1")
	for _, i := range []int{0, 3, 4} {
		waiting[i].Run(`=> [["k" [["1-0" ["f" "v"]]]]]`)
	}
	assert.Equal(t, "1", c.Info("total_blocking_keys_on_nokey"))
	c.Run("XADD k 2 f v\nDEL k")
	waiting[1].Run(`=> [["k" [["2-0" ["f" "v"]]]]]`)
	waiting[2].Run(`=> -NOGROUP...`)
	assert.Equal(t, "0", c.Info("total_blocking_keys_on_nokey"))
}
