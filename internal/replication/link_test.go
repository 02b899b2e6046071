package replication_test

import (
	"fmt"
	"net"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func TestLinkCutInsideATransaction(t *testing.T) {
	t.Parallel()
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		c := start().Dial()
		p := scriptedPrimaryOf(t, c)
		first := p.sync(c)
		first.apply("SELECT 3", "INCR n")
		half := scriptedStream("MULTI", "INCR n", "SELECT 4") + "*2\r\n$4\r\nIN"
		first.write(half)
		c.AwaitInfo("slave_read_repl_offset", strconv.Itoa(first.offset+len(half)))
		first.Close()

		next := p.greet()
		assert.Equal(t, fmt.Sprint("PSYNC ", scriptedID, " ", first.offset+1), next.psync)
		c.Run("SELECT 3\nGET n => \"1\"")
		next.offset = first.offset
		next.write("+CONTINUE\r\n")
		next.apply("MULTI", "INCR n", "SELECT 4", "INCR n", "EXEC")
		c.Run("GET n => \"2\"\nSELECT 4\nGET n => \"1\"")
	})
}

func TestLinkWithGarbageIsNotResumed(t *testing.T) {
	t.Parallel()
	for name, garbage := range map[string]string{
		"bad count": "*x\r\n", "bad argument": "*1\r\n:1\r\n", "inline command": "SET k bad\r\n",
	} {
		t.Run(name, func(t *testing.T) {
			c := servertest.Start(t).Dial()
			p := scriptedPrimaryOf(t, c)
			l := p.sync(c)
			l.write("\n" + scriptedStream("SET k good") + garbage + scriptedStream("SET k later"))
			l.expectClosed()
			assert.Equal(t, "PSYNC ? -1", p.greet().psync)
			c.Run(`GET k => "good"`)
		})
	}
}

func TestLinkOutlivesFailedCommandsAndEmptyLines(t *testing.T) {
	t.Parallel()
	c, l := scriptedPair(t)
	l.write("\n\r\n")
	l.offset += 3
	l.apply("NOSUCH", "GET", "SET k v", "LPUSH k x", "BLPOP none 0", "APPEND k w")
	c.Run(`GET k => "vw"`)
	assert.Equal(t, "3", c.Info("unexpected_error_replies"))
	assert.Equal(t, strconv.Itoa(l.offset), c.Info("slave_repl_offset"))
}

func TestLinkIgnoresWhatRestrictsClients(t *testing.T) {
	t.Parallel()
	c, l := scriptedPair(t, "--rename-command", "SET", "", "--rename-command", "APPEND", "extend",
		"--proto-max-bulk-len", "1mb", "--client-query-buffer-limit", "1mb", "--min-replicas-to-write", "1")
	c.Run("CONFIG SET requirepass secret")
	l.apply("SET k "+strings.Repeat("x", 2<<20), "APPEND k y", "SETRANGE r 2000000 z", "SETBIT b 16000000 1")
	c.Run("STRLEN k => 2097153\nSTRLEN r => 2000001\nSTRLEN b => 2000001")
}

func TestLinkResumesThroughAChainAndAPromotion(t *testing.T) {
	t.Parallel()
	top := replicaSource(t)
	proxy, primary := testkit.NewProxy(t, top.Addr), top.Dial()
	middle, m := replicaFollowing(t, proxy.Addr)
	primary.Run("SELECT 5\nINCR n")
	replicaCatchesUp(t, m, primary)
	_, leaf := replicaFollowing(t, middle.Addr) // Only its snapshot says which database is selected.
	heir, h := replicaFollowing(t, top.Addr)

	proxy.CutAfter(10)
	primary.Run("INCR n")
	for _, c := range []*testkit.Client{m, leaf, h} {
		replicaCatchesUp(t, c, primary)
	}
	assert.Equal(t, "1", primary.Info("sync_partial_ok"))

	h.Run("REPLICAOF NO ONE\nINCR n")
	m.Run("REPLICAOF " + replicaTarget(heir.Addr))
	replicaCatchesUp(t, m, h)
	replicaCatchesUp(t, leaf, h)
	assert.Equal(t, "0", h.Info("sync_full"))
	assert.Equal(t, "1", m.Info("sync_full"))
	assert.Equal(t, primary.Info("master_replid"), leaf.Info("master_replid2"))
}

func TestLinkResumesAfterARestart(t *testing.T) {
	t.Parallel()
	top := replicaSource(t)
	primary := top.Dial()
	s, c := replicaFollowing(t, top.Addr)
	primary.Run("SELECT 7\nINCR n")
	replicaCatchesUp(t, c, primary)
	c.Run("SAVE")
	primary.Run("INCR n")
	replicaCatchesUp(t, s.Restart().Dial(), primary)
	assert.Equal(t, "1", primary.Info("sync_full"))
}

func TestLinkLogsInWithCorrectedCredentials(t *testing.T) {
	t.Parallel()
	top := replicaSource(t)
	primary := top.Dial()
	primary.Run("SET k v\nACL SETUSER copier on >right +psync +replconf +ping\nCONFIG SET requirepass other")
	c := servertest.Start(t, "--replicaof", replicaTarget(top.Addr), "--masteruser", "copier", "--masterauth", "wrong").Dial()
	testkit.Await(t, "a refusal", func() bool { return len(primary.Do("ACL", "LOG").Elems) > 0 })
	c.Run("GET k => nil\nCONFIG SET masterauth right")
	replicaCatchesUp(t, c, primary)
}

func TestLinkAnnouncesTheReplica(t *testing.T) {
	t.Parallel()
	_, l := scriptedPair(t, "--replica-announce-ip", "192.0.2.1", "--replica-announce-port", "7", "--masterauth", "secret")
	assert.Equal(t, []string{
		"PING", "AUTH secret", "REPLCONF listening-port 7", "REPLCONF ip-address 192.0.2.1", "REPLCONF capa eof capa psync2",
	}, l.greeting)
	c, l := scriptedPair(t)
	assert.Equal(t, "REPLCONF listening-port "+c.Info("tcp_port"), l.greeting[1])
}

func TestLinkBindsItsSourceAddress(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("needs a second loopback address")
	}
	_, l := scriptedPair(t, "--bind-source-addr", "127.0.0.2")
	assert.Equal(t, "127.0.0.2", l.RemoteAddr().(*net.TCPAddr).IP.String())
}

func TestLinkGivesUpOnASilentPrimary(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--repl-timeout", "1")
	following, quiet := scriptedPair(t, "--repl-timeout", "1")
	greeting := s.Dial()
	l := scriptedPrimaryOf(t, greeting).accept()
	assert.Equal(t, "PING", l.request())
	assert.Contains(t, greeting.Line("ROLE"), `"handshake" -1]`)
	l.expectClosed()

	greeting.Run("CONFIG SET repl-timeout 600")
	assert.Equal(t, "PING", scriptedPrimaryOf(t, greeting).accept().request())
	s.Stop()

	quiet.expectClosed()
	following.AwaitInfo("master_link_status", "down")
}

func TestLinkOverTLSWithRedis(t *testing.T) {
	t.Parallel()
	authority := testkit.NewAuthority(t)
	flags := func(port string) []string {
		return append(authority.ServerFlags(), "--tls-port", port, "--tls-replication", "yes", "--repl-diskless-sync", "no")
	}
	redisPort := strconv.Itoa(testkit.FreePort(t))
	program := testkit.Program(t, "redis-server") // GYRE_ORACLE may be built without TLS.
	redis := testkit.Dial(t, testkit.StartProcess(t, program, append(flags(redisPort), "--enable-debug-command", "yes")...).Addr)
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		port := strconv.Itoa(testkit.FreePort(t))
		gyre := start(flags(port)...).Dial()
		redis.Run("REPLICAOF NO ONE\nINCR n")
		gyre.Run("REPLICAOF 127.0.0.1 " + redisPort)
		gyre.AwaitInfo("master_link_status", "up")
		redis.Run("SETRANGE big 100000 x")
		replicaCatchesUp(t, gyre, redis)
		assert.Contains(t, redis.Info("slave0"), ",port="+port+",")

		gyre.Run("REPLICAOF NO ONE\nDEBUG CHANGE-REPL-ID\nINCR n")
		redis.Run("REPLICAOF 127.0.0.1 " + port)
		redis.AwaitInfo("master_link_status", "up")
		gyre.Run("APPEND big y")
		replicaCatchesUp(t, redis, gyre)
	})
}

func TestLinkIsReportedAsByRedis(t *testing.T) {
	t.Parallel()
	gyre, redis := replicaReports(t, servertest.Start(t).Addr), replicaReports(t, testkit.StartRedis(t).Addr)
	for stage, want := range redis {
		assert.Equal(t, want, gyre[stage], stage)
	}
}

// replicaReports returns INFO replication and ROLE at each stage of a link's life,
// without what depends on time or chance.
func replicaReports(t *testing.T, addr string) map[string][]string {
	c, reports := testkit.Dial(t, addr), map[string][]string{}
	note := func(stage string) {
		for line := range strings.Lines(string(c.Do("INFO", "replication").Text)) {
			name, value, _ := strings.Cut(strings.TrimSpace(line), ":")
			if name == "master_port" || strings.Contains(name, "seconds") && value != "-1" ||
				strings.Contains(name, "replid") && strings.Trim(value, "0") != "" && value != scriptedID {
				value = "any"
			}
			reports[stage] = append(reports[stage], name+":"+value)
		}
		role := c.Do("ROLE")
		role.Elems[2].Int = 0
		reports[stage] = append(reports[stage], testkit.Format(role))
	}
	p := scriptedPrimaryOf(t, c)
	l := p.greet()
	note("greeting")
	l.fullResync("$18\r\n")
	c.AwaitInfo("master_sync_total_bytes", "18")
	l.write("REDIS0009")
	c.AwaitInfo("master_sync_read_bytes", "9")
	note("syncing")
	l.write("\xff" + strings.Repeat("\x00", 8))
	c.AwaitInfo("master_link_status", "up")
	l.apply("SET k v")
	note("connected")
	l.Close()
	l = p.greet()
	note("cut")
	l.write("+CONTINUE\r\n")
	c.AwaitInfo("master_link_status", "up")
	scriptedPrimaryOf(t, c).greet()
	note("redirected")
	c.Run("REPLICAOF NO ONE")
	note("promoted")
	return reports
}
