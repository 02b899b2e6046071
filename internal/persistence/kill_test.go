package persistence_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/resp"
)

// counter is a client that raises two keys together until its server is gone.
type counter struct {
	key          string
	acknowledged int64
}

func (c *counter) run(t *testing.T, conn net.Conn) {
	defer conn.Close()
	for replies := bufio.NewReader(conn); ; {
		_, err := fmt.Fprintf(conn, "MULTI\r\nINCR %s\r\nHINCRBY twins %[1]s 1\r\nEXEC\r\n", c.key)
		var reply resp.Value
		for i := 0; i < 4 && err == nil; i++ {
			reply, err = resp.ReadValue(replies)
		}
		if err != nil || !assert.Equal(t, fmt.Sprintf("[%d %[1]d]", c.acknowledged+1), testkit.Format(reply)) {
			return
		}
		c.acknowledged++
	}
}

// resume checks the keys, which may also have the one write that had no reply.
func (c *counter) resume(t *testing.T, client *testkit.Client) {
	value := client.Do("INCRBY", c.key, "0").Int
	require.Contains(t, []int64{c.acknowledged, c.acknowledged + 1}, value)
	client.Run("HINCRBY twins " + c.key + " 0 => " + strconv.FormatInt(value, 10))
	c.acknowledged = value
}

func TestKillLosesNoAcknowledgedWrite(t *testing.T) {
	binary, kills := testkit.BuildServer(t), 16
	if testing.Short() {
		kills = 4
	}
	inEachMode(t, func(t *testing.T, mode string) {
		t.Parallel()
		random := rand.New(rand.NewPCG(1, uint64(len(mode))))
		args := appendOnly(mode, "--dir", t.TempDir(), "--save", "", "--auto-aof-rewrite-min-size", "2kb")
		counters := []*counter{{key: "a"}, {key: "b"}, {key: "c"}, {key: "d"}}
		for round := 0; ; round++ {
			p := testkit.StartProcess(t, binary, args...)
			client := testkit.Dial(t, p.Addr)
			for _, c := range counters {
				c.resume(t, client)
			}
			if round == kills {
				return
			}
			var clients sync.WaitGroup
			for _, c := range counters {
				conn, err := net.Dial("tcp", p.Addr)
				require.NoError(t, err)
				clients.Go(func() { c.run(t, conn) })
			}
			// Every other kill follows the start of a rewrite closely.
			longest := 60 * time.Millisecond
			if round%2 == 1 {
				testkit.Await(t, "a rewrite", func() bool { return strings.Contains(p.Log(), "rewriting started") })
				longest = 5 * time.Millisecond
			}
			time.Sleep(time.Duration(random.Int64N(int64(longest))))
			p.Kill()
			clients.Wait()
		}
	})
}
