package client_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func number(t *testing.T, text string) int {
	t.Helper()
	n, err := strconv.Atoi(text)
	require.NoError(t, err)
	return n
}

// sum adds up a field of CLIENT LIST over the clients with a name.
func sum(t *testing.T, c *testkit.Client, name, field string) (total int) {
	t.Helper()
	pattern := regexp.MustCompile(` name=` + name + ` .* ` + field + `=(\d+)`)
	for _, match := range pattern.FindAllStringSubmatch(string(c.Do("CLIENT", "LIST").Text), -1) {
		total += number(t, match[1])
	}
	return total
}

func named(s *servertest.Server, name string) *testkit.Client {
	c := s.Dial()
	c.Run("CLIENT SETNAME " + name)
	return c
}

// startRequest sends some bytes of a request that never ends, and waits until the server has them.
func startRequest(t *testing.T, control, c *testkit.Client, name string, size int) {
	t.Helper()
	c.Write(fmt.Sprintf("*2\r\n$%d\r\n%s", size, strings.Repeat("v", size)))
	testkit.Await(t, "the input to arrive", func() bool { return sum(t, control, name, "qbuf") > size })
}

func TestSwitches(t *testing.T) {
	c := servertest.Start(t).Dial()
	for _, step := range [][2]string{
		{"CLIENT NO-TOUCH on", "T"}, {"CLIENT NO-EVICT ON", "eT"}, {"CLIENT NO-TOUCH off", "e"}, {"CLIENT NO-EVICT off", "N"},
		{"CLIENT NO-EVICT on\nCLIENT NO-TOUCH on\nRESET", "N"},
		{"CLIENT NO-EVICT yes => -ERR syntax error\nCLIENT NO-TOUCH 1 => -ERR syntax error", "N"},
	} {
		c.Run(step[0])
		assert.Contains(t, string(c.Do("CLIENT", "INFO").Text), " flags="+step[1]+" ", step[0])
	}
}

func TestTotalIsTheSumOfTheClients(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s, random := start(), rand.New(rand.NewPCG(1, 2))
		control := s.Dial()
		total := func() int { return number(t, control.Info("mem_clients_normal")) }
		alone := total()
		clients := []*testkit.Client{named(s, "c"), named(s, "c"), named(s, "c")}
		requests := []string{
			"WATCH $", "UNWATCH", "MULTI", "SET $ v", "EXEC", "DISCARD", "SUBSCRIBE $", "UNSUBSCRIBE $", "PSUBSCRIBE $",
			"CLIENT TRACKING ON BCAST PREFIX p$", "CLIENT TRACKING OFF", "RESET", "RESET", "CLIENT SETNAME $", "BLPOP l$ 0.001",
		}
		for range 300 {
			name := strings.Repeat("k", 1+1000*random.IntN(3))
			clients[random.IntN(len(clients))].Line(strings.ReplaceAll(requests[random.IntN(len(requests))], "$", name))
			require.Equal(t, sum(t, control, `\S*`, "tot-mem"), total())
		}
		for _, c := range clients {
			c.Close()
		}
		control.AwaitInfo("mem_clients_normal", strconv.Itoa(alone))
	})
}

func TestEveryKindOfMemoryEvicts(t *testing.T) {
	const limit = 200_000
	s := servertest.Start(t)
	control := s.Dial()
	control.Run(fmt.Sprint("SETRANGE large 8000000 x\nCONFIG SET maxmemory-clients ", limit))
	// each returns a hundred requests that together name 400 KB.
	each := func(request string) (text string) {
		for i := range 100 {
			text += fmt.Sprintf("%s %04000d\r\n", request, i)
		}
		return text
	}
	for kind, requests := range map[string]string{
		"input":       "*1\r\n$900000\r\n" + strings.Repeat("v", limit),
		"output":      "GET large\r\n",
		"transaction": "MULTI\r\n" + each("GET"),
		"watches":     each("WATCH"),
		"channels":    each("SUBSCRIBE"),
		"patterns":    each("PSUBSCRIBE"),
		"shards":      each("SSUBSCRIBE"),
		"prefixes":    each("CLIENT TRACKING ON BCAST PREFIX"),
		"wait":        "BLPOP" + strings.Repeat(" k", 2000) + " 0\r\n",
	} {
		t.Run(kind, func(t *testing.T) {
			control := testkit.Dial(t, s.Addr)
			control.Run("CONFIG RESETSTAT")
			flood(t, s.Addr, requests, kind != "output")
			control.AwaitInfo("evicted_clients", "1")
			assert.Less(t, number(t, control.Info("mem_clients_normal")), limit/10)
		})
	}
}

func TestPushesEvictTheirReceiver(t *testing.T) {
	s := servertest.Start(t, "--maxmemory", "100mb", "--maxmemory-clients", "1%")
	c := s.Dial()
	s.Dial().Run("SUBSCRIBE news")
	testkit.Await(t, "the subscriber to go", func() bool { return c.Do("PUBLISH", "news", strings.Repeat("x", 50_000)).Int == 0 })
	assert.Equal(t, "1", c.Info("evicted_clients"))
}

func TestLargestGoFirstAndNoMoreThanNeeded(t *testing.T) {
	s := servertest.Start(t)
	control := s.Dial()
	control.Run("CLIENT NO-EVICT ON")
	for name, size := range map[string]int{"small": 100_000, "medium": 400_000, "large": 1_600_000, "spared": 6_400_000} {
		c := named(s, name)
		if name == "spared" {
			c.Run("CLIENT NO-EVICT ON")
		}
		startRequest(t, control, c, name, size)
	}
	for i, name := range []string{"large", "medium", "small"} {
		control.Run(fmt.Sprint("CONFIG SET maxmemory-clients ", number(t, control.Info("mem_clients_normal"))-50_000))
		assert.Zero(t, sum(t, control, name, "tot-mem"), name)
		assert.Equal(t, strconv.Itoa(i+1), control.Info("evicted_clients"))
	}
	control.Run("CONFIG SET maxmemory-clients 1")
	assert.Equal(t, "2", control.Info("connected_clients"))
	control.Send("CLIENT", "NO-EVICT", "OFF")
	control.ExpectClosed()
}

func TestATinyLimitLeavesRoomToUndoIt(t *testing.T) {
	servertest.Start(t, "--maxmemory-clients", "1").Dial().Run("CONFIG SET maxmemory-clients 0 => +OK")
}
