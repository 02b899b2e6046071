package tracking_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

func TestAReaderIsToldOnce(t *testing.T) {
	s := servertest.StartFrozen(t)
	c, writer := s.Dial(), s.Dial()
	c.Run("HELLO 3\nCLIENT TRACKING ON\nMGET a b")
	writer.Run("SET a 1\nSET a 2 PX 5\nSET unread 1")
	c.Run(`
		=> >["invalidate" ["a"]]
		SET b 1 => +OK
		        => >["invalidate" ["b"]]
		GET a   => "2"`)
	s.Advance(time.Second)
	c.Run(`=> >["invalidate" ["a"]]`)
	writer.Run("FLUSHALL")
	c.Run(`=> >["invalidate" nil]` + "\nPING => +PONG")
}

func TestOptInCoversOneCommandOrTransaction(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run(`
		HELLO 3
		CLIENT TRACKING ON OPTIN NOLOOP
		CLIENT CACHING NO => -ERR CLIENT CACHING NO is only valid...
		CLIENT CACHING YES
		MULTI
		GET a
		GET own
		EXEC
		GET b
		SET own 1 => +OK
		CLIENT TRACKINGINFO => {"flags" ~["on" "optin" "noloop"] "redirect" 0 "prefixes" []}`)
	s.Dial().Run("MSET b 1 a 1")
	c.Run(`=> >["invalidate" ["a"]]` + "\nPING => +PONG")
}

func TestBroadcastThroughAnotherConnection(t *testing.T) {
	s := servertest.Start(t)
	c, sub := s.Dial(), s.Dial()
	id := sub.Line("CLIENT ID")
	sub.Run("SUBSCRIBE __redis__:invalidate")
	c.Run(`
		HELLO 3
		CLIENT TRACKING ON BCAST PREFIX a PREFIX ab => -ERR Prefix 'a' overlaps with another provided prefix 'ab'...
		CLIENT TRACKING ON BCAST PREFIX a REDIRECT ` + id + `
		MSET a2 v b v a1 v`)
	sub.Run(`=> ["message" "__redis__:invalidate" ["a1" "a2"]]`)
	c.Run("CLIENT KILL ID " + id + "\nDEL a1 => 1\n" + `=> >["tracking-redir-broken" ` + id + "]")
}

func TestAFullTableInvalidatesEarly(t *testing.T) {
	c := servertest.Start(t, "--tracking-table-max-keys", "1").Dial()
	c.Run(`
		HELLO 3
		CLIENT TRACKING ON
		MGET a b => [nil nil]
		         => >["invalidate"...`)
	c.AwaitInfo("tracking_total_keys", "1")
}

func TestPrefixesOfSeveralLengthsComeAndGo(t *testing.T) {
	s := servertest.Start(t)
	c, other := s.Dial(), s.Dial()
	other.Run("CLIENT TRACKING ON BCAST PREFIX x PREFIX bb PREFIX long")
	c.Run(`
		HELLO 3
		CLIENT TRACKING ON BCAST PREFIX ccc PREFIX a
		CLIENT TRACKING ON BCAST PREFIX bb
		CLIENT TRACKINGINFO => {"flags" ~["on" "bcast"] "redirect" 0 "prefixes" ["a" "bb" "ccc"]}`)
	other.Run("CLIENT TRACKING OFF\nMSET a 1 b 1 bb1 1 cc 1 cccc 1 long 1")
	c.Run(`
		=> >["invalidate" ["a"]]
		=> >["invalidate" ["bb1"]]
		=> >["invalidate" ["cccc"]]
		PING => +PONG`)
}

func TestReadersThatHaveGoneDoNotPileUp(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run("HELLO 3\nCLIENT TRACKING ON\nGET k")
	for range 100 {
		s.Dial().Run("CLIENT TRACKING ON\nGET k\nQUIT")
		c.AwaitInfo("tracking_clients", "1")
	}
	items, err := strconv.Atoi(c.Info("tracking_total_items"))
	require.NoError(t, err)
	require.Less(t, items, 10)
	s.Dial().Run("SET k 1")
	c.Run(`=> >["invalidate" ["k"]]`)
	require.Equal(t, "0", c.Info("tracking_total_items"))
}
