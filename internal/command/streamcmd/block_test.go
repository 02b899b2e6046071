package streamcmd_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// blocked returns a new client that is waiting inside a request.
func blocked(t *testing.T, s *servertest.Server, request string) *testkit.Client {
	observer, c := s.Dial(), s.Dial()
	before, err := strconv.Atoi(observer.Info("blocked_clients"))
	require.NoError(t, err)
	c.Write(request + "\r\n")
	require.Eventually(t, func() bool { return observer.Info("blocked_clients") == strconv.Itoa(before+1) }, 10*time.Second, time.Millisecond)
	return c
}

func TestReadersWaitForWhatFollowsTheirID(t *testing.T) {
	s := servertest.Start(t)
	c := fill(s.Dial(), 1)
	latest, later := blocked(t, s, "XREAD BLOCK 0 STREAMS none s $ $"), blocked(t, s, "XREAD BLOCK 0 STREAMS s 2")
	c.Run(`
		XADD s 2 f 2
		DEL s
		XADD s 3 f 3
		XREAD BLOCK 1 STREAMS s $ => nil[]
		MULTI
		XREAD BLOCK 0 STREAMS s $
		EXEC => [nil[]]
	`)
	latest.Run(`=> [["s" [["2-0" ["f" "2"]]]]]`)
	later.Run(`=> [["s" [["3-0" ["f" "3"]]]]]`)
}

func TestConsumersWaitInTurn(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run("XGROUP CREATE s g $ MKSTREAM")
	const request = "XREADGROUP GROUP g ann BLOCK 0 STREAMS s >"
	first, second := blocked(t, s, request), blocked(t, s, request)
	fill(c, 1).Run("XGROUP DESTROY s g")
	first.Run(`=> [["s" [["1-0" ["f" "1"]]]]]`)
	second.Run(`=> -NOGROUP...`)

	c.Run("XGROUP CREATE s g $")
	third := blocked(t, s, request)
	c.Run("SET s text")
	third.Run(`=> -WRONGTYPE...`)
}
