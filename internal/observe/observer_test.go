package observe_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// workload has a request for each way of being counted, shown or refused.
const workload = `SET k "a\r\n\"b\x00"
GET k
LPUSH k 1
GET
NOSUCH a
CLIENT NOSUCH
SELECT 3
MULTI
INCR n
LPUSH n 1
EXEC
MULTI
GET
EXEC
EVAL "return redis.call('INCR', 'n')" 0
EVAL "return redis.call('LPUSH', 'n', 1)" 0
EVAL "return redis.pcall('GET')" 0
EVAL "return redis.error_reply('MINE no')" 0
EVAL "return redis.error_reply('a:b#c d')" 0
BLPOP nothing 0.001
AUTH someone secret
HELLO 2 AUTH someone secret
CONFIG GET port`

func play(c *testkit.Client) {
	for line := range strings.Lines(workload) {
		c.Line(strings.TrimSpace(line))
	}
}

func besideRedis(t *testing.T, observe func(addr string) []string) {
	want := observe(testkit.StartRedis(t).Addr)
	require.NotEmpty(t, want)
	assert.Equal(t, want, observe(servertest.Start(t).Addr))
}

func TestStatisticsCountAsThoseOfRedis(t *testing.T) {
	times := regexp.MustCompile(`(usec|usec_per_call|p[\d.]+)=[\d.]+|latency\w+_blpop.*\n`) // Before 7.2 a timeout had no latency.
	besideRedis(t, func(addr string) []string {
		c := testkit.Dial(t, addr)
		c.Run("CONFIG RESETSTAT")
		play(c)
		text := string(c.Do("INFO", "commandstats", "errorstats", "latencystats").Text)
		return slices.Sorted(strings.Lines(times.ReplaceAllString(text, "$1") + c.Info("total_error_replies")))
	})
}

func TestMonitorShowsWhatRedisShows(t *testing.T) {
	varying := regexp.MustCompile(`^\d+\.\d{6} |:\d+`)
	besideRedis(t, func(addr string) (seen []string) {
		c, m := testkit.Dial(t, addr), testkit.Dial(t, addr)
		m.Run("MONITOR => +OK")
		play(c)
		c.Run("ECHO end")
		for line := ""; !strings.Contains(line, `"end"`); seen = append(seen, line) {
			line = varying.ReplaceAllString(string(m.Read().Text), "_")
		}
		return seen
	})
}

func TestAMonitorMayOnlyWatch(t *testing.T) {
	socket := filepath.Join(t.TempDir(), "s")
	s := servertest.StartFrozen(t, "--unixsocket", socket)
	c, m := s.Dial(), testkit.Dial(t, socket)
	m.Run(`MULTI
		MONITOR
		EXEC => [-ERR MONITOR isn't allowed for DENY BLOCKING client]
		MONITOR => +OK
		GET k => -ERR Replica can't interact with the keyspace
		PING => +PONG`)
	assert.Equal(t, `2000000000.000000 [0 unix:`+socket+`] "PING"`, string(m.Read().Text))
	m.Run("RESET => +RESET")
	c.Run("SET k v")
	m.Run(`GET k => "v"`)
}

func TestABlockedCommandCountsOnceWhenItEnds(t *testing.T) {
	s := servertest.Start(t, "--slowlog-log-slower-than", "0")
	c, waiter, m := s.Dial(), s.Dial(), s.Dial()
	id := waiter.Line("CLIENT ID")
	m.Run("MONITOR")
	waiter.Write("BLPOP l 0\r\nBLPOP l 0\r\n")
	c.AwaitInfo("blocked_clients", "1")
	assert.NotContains(t, c.Line("INFO commandstats")+c.Line("SLOWLOG GET -1"), "blpop")
	c.Run("RPUSH l a")
	waiter.Run(`=> ["l" "a"]`)
	c.AwaitInfo("blocked_clients", "1")
	c.Run("CLIENT UNBLOCK " + id + " ERROR => 1 \n ECHO end")
	assert.Regexp(t, `cmdstat_blpop:calls=2,[^\\]*,failed_calls=1`, c.Line("INFO commandstats"))
	assert.Equal(t, 2, strings.Count(c.Line("SLOWLOG GET -1"), "BLPOP"))
	var shown string
	for !strings.Contains(shown, `"end"`) {
		shown += string(m.Read().Text)
	}
	assert.Equal(t, 2, strings.Count(shown, "BLPOP"))
}

func TestSlowlogBlamesTheSlowCommandOfAPipeline(t *testing.T) {
	c := servertest.StartFrozen(t, "--slowlog-log-slower-than", "200000", "--latency-monitor-threshold", "200",
		"--enable-debug-command", "yes").Dial()
	c.Write("CLIENT SETNAME me\r\nDEBUG SLEEP 0.2\r\nGET k\r\n")
	c.Run("=> +OK \n => +OK \n => nil")
	assert.Regexp(t, `^\[\[0 2000000000 \d{6,} \["DEBUG" "SLEEP" "0.2"\] "127.0.0.1:\d+" "me"\]\]$`, c.Line("SLOWLOG GET"))
	assert.Regexp(t, `^\[\["command" 2000000000 \d{3,} \d{3,}\]\]$`, c.Line("LATENCY LATEST"))
	assert.Regexp(t, `^\[\[2000000000 \d{3,}\]\]$`, c.Line("LATENCY HISTORY command"))
	assert.Contains(t, c.Line("LATENCY GRAPH command"), "command - high")
	assert.Contains(t, c.Line("LATENCY DOCTOR"), "1. command: 1 latency spikes")
	assert.Regexp(t, `^\["debug" \["calls" 1 "histogram_usec" \[\d{6,} 1\]\]\]$`, c.Line("LATENCY HISTOGRAM debug nosuch"))
	c.Run(`LATENCY RESET other => 0
		LATENCY RESET => 1
		LATENCY GRAPH command => -ERR No samples available for event 'command'
		SLOWLOG GET -2 => -ERR count should be greater than or equal to -1
		SLOWLOG RESET
		SLOWLOG LEN => 0`)
}

func TestSlowlogAbridgesAndKeepsNoSecret(t *testing.T) {
	c := servertest.Start(t, "--slowlog-log-slower-than", "0", "--slowlog-max-len", "2").Dial()
	for request, logged := range map[string]string{
		"CONFIG SET timeout 0 MasterAuth pw":   `"CONFIG" "SET" "timeout" "0" "MasterAuth" "(redacted)"`,
		"ACL SETUSER u >pw":                    `"ACL" "SETUSER" "(redacted)" "(redacted)"`,
		"MIGRATE 127.0.0.1 1 k 0 1 AUTH2 u pw": `"MIGRATE" "127.0.0.1" "1" "k" "0" "1" "AUTH2" "(redacted)" "(redacted)"`,
		"ECHO " + strings.Repeat("x", 130):     `"ECHO" "` + strings.Repeat("x", 128) + `... (2 more bytes)"`,
		"DEL" + strings.Repeat(" k", 32):       `"DEL"` + strings.Repeat(` "k"`, 30) + ` "... (2 more arguments)"`,
	} {
		c.Line(request)
		assert.Equal(t, "["+logged+"]", testkit.Format(c.Do("SLOWLOG", "GET", "1").Elems[0].Elems[3]))
	}
	c.Run("SLOWLOG LEN => 2")
}

func TestTimeStandsStillInAScriptThatIsObserved(t *testing.T) {
	c := servertest.Start(t, "--slowlog-log-slower-than", "0", "--busy-reply-threshold", "1").Dial()
	c.Run(`EVAL "local t = redis.call('TIME') for i = 1, 1e6 do end return t[2] == redis.call('TIME')[2]" 0 => 1`)
}

func TestErrorCodesThatLookAlikeShareAField(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Line(`EVAL "return {redis.error_reply('a:b c'), redis.error_reply('a#b c')}" 0`)
	assert.Equal(t, "count=2", c.Info("errorstat_a_b"))
}

func TestScriptsCannotGrowErrorstatsWithoutEnd(t *testing.T) {
	c := servertest.Start(t).Dial()
	for i := range 200 {
		c.Do("EVAL", "return redis.error_reply(ARGV[1])", "0", fmt.Sprintf("E%d text", i))
	}
	assert.Equal(t, 129, strings.Count(c.Line("INFO errorstats"), "errorstat_"))
	assert.Equal(t, "count=72", c.Info("errorstat_ERR"))
}
