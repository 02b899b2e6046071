package server_test

import (
	"net"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func infoNumber(t *testing.T, c *testkit.Client, field string) int {
	t.Helper()
	n, err := strconv.Atoi(c.Info(field))
	require.NoError(t, err, field)
	return n
}

func TestInfoSections(t *testing.T) {
	c := servertest.Start(t).Dial()
	headings := func(args ...string) []string {
		text := string(c.Do(append([]string{"INFO"}, args...)...).Text)
		assert.Regexp(t, `^(# \w+\r\n([^:\s]+:[^\r\n]*\r\n)*(\r\n)?)*$`, text)
		return regexp.MustCompile(`# \w+`).FindAllString(text, -1)
	}
	assert.Subset(t, headings(), []string{"# Server", "# Clients", "# Memory", "# Stats", "# Replication", "# CPU", "# Keyspace"})
	assert.Equal(t, []string{"# Server", "# Keyspace"}, headings("KEYSPACE", "server", "server"))
	assert.Empty(t, headings("nope"))
	c.Run("HELLO 3\n" + `INFO keyspace => ="txt:# Keyspace\r\n"`)
}

func TestInfoIdentifiesTheServer(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	assert.Regexp(t, `^7\.2\.\d+$`, c.Info("redis_version"))
	assert.Regexp(t, `^[0-9a-f]{40}$`, c.Info("run_id"))
	assert.Equal(t, s.Addr, "127.0.0.1:"+c.Info("tcp_port"))
	assert.Equal(t, "master", c.Info("role"))
	assert.Equal(t, "0", c.Info("cluster_enabled"))
	assert.NotEmpty(t, c.Info("gyre_version"))
	assert.Equal(t, os.Getpid(), infoNumber(t, c, "process_id"))
	s.Advance(time.Hour)
	assert.InDelta(t, 3600, infoNumber(t, c, "uptime_in_seconds"), 60)
}

func TestInfoCountsUntilReset(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run(`
		CONFIG RESETSTAT
		SET k a
		GET k
		MGET k x y z
		GET    => -ERR...
		INCR k => -ERR...`)
	assert.Equal(t, "5", c.Info("total_commands_processed"))
	assert.Equal(t, "2", c.Info("keyspace_hits"))
	assert.Equal(t, "3", c.Info("keyspace_misses"))
	assert.Equal(t, "2", c.Info("total_error_replies"))

	c.Run("CONFIG RESETSTAT => +OK")
	assert.Equal(t, "0", c.Info("keyspace_hits"))
}

func TestInfoCountsBytes(t *testing.T) {
	const size = 4 << 20
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		c := start().Dial()
		empty := infoNumber(t, c, "used_memory")
		c.Do("SET", "k", strings.Repeat("x", size))
		require.Len(t, c.Do("GET", "k").Text, size)
		assert.GreaterOrEqual(t, infoNumber(t, c, "used_memory"), empty+size)
		assert.InEpsilon(t, size, infoNumber(t, c, "total_net_input_bytes"), 0.05)
		assert.InEpsilon(t, size, infoNumber(t, c, "total_net_output_bytes"), 0.05)
	})
}

func TestInfoShowsKeysExpiringUntouched(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run("SELECT 2\nSET kept 1\nSET due 1 EX 100\nSET also 1 EX 90")
	assert.Empty(t, c.Info("db0"))
	assert.Regexp(t, `^keys=3,expires=2,avg_ttl=\d+$`, c.Info("db2"))
	s.Advance(101 * time.Second)
	awaitInfo(t, c, "expired_keys", "2")
	assert.Regexp(t, `^keys=1,expires=0,`, c.Info("db2"))
}

func TestConfigGetAndSet(t *testing.T) {
	servertest.Start(t, "--timeout", "500").Dial().Run(`
		CONFIG GET TIME?UT          => ["timeout" "500"]
		CONFIG GET nope             => []
		CONFIG SET timeout 600 proto-max-bulk-len 2mb => +OK
		HELLO 3
		CONFIG GET timeout timeou* proto-max-* =>~ {"timeout" "600" "proto-max-bulk-len" "2097152"}`)
}

func TestRefusedConfigSetChangesNothing(t *testing.T) {
	c := servertest.Start(t).Dial()
	failed := func(name string) string { return "CONFIG SET failed (possibly related to argument '" + name + "') - " }
	for rest, want := range map[string]string{
		"nope 1":           "Unknown option or number of arguments for CONFIG SET - 'nope'",
		"maxclients":       "syntax error",
		"maxclients many":  failed("maxclients") + "argument couldn't be parsed into an integer",
		"databases 4":      failed("databases") + "can't set immutable config",
		"dir .":            failed("dir") + "can't set protected config",
		"timeout 8":        failed("timeout") + "duplicate parameter",
		"protected-mode 1": failed("protected-mode") + "argument must be 'yes' or 'no'",
	} {
		assert.Equal(t, "-ERR "+want, c.Line("CONFIG SET timeout 700 "+rest))
		c.Run(`CONFIG GET timeout => ["timeout" "0"]`)
	}
}

func TestConfigSetMovesThePort(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		c := s.Dial()
		busy, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		defer busy.Close()
		move := "CONFIG SET port " + strconv.Itoa(busy.Addr().(*net.TCPAddr).Port)

		c.Run(move + " => -ERR CONFIG SET failed (possibly related to argument 'port') - Unable to listen on this port...")
		s.Dial().Run("PING => +PONG")

		busy.Close()
		c.Run(move + " => +OK\nPING => +PONG")
		testkit.Dial(t, busy.Addr().String()).Run("PING => +PONG")
	})
}

func TestClusterIsDisabled(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		CLUSTER INFO  => -ERR This instance has cluster support disabled
		CLUSTER SLOTS => -ERR This instance has cluster support disabled`)
}

func TestAServerThatSharesItsProcessLeavesTheOOMScoreAlone(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		CONFIG SET oom-score-adj yes => -ERR CONFIG SET failed (possibly related to argument 'oom-score-adj') - an embedded...
		CONFIG GET oom-score-adj => ["oom-score-adj" "no"]`)
}
