package gyre_test

import (
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre"
	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// scene is the servers and sockets of one situation. The sockets outlast the servers.
type scene struct {
	t       *testing.T
	driver  string
	servers []*gyre.Server
	sockets int
	failure string // that closing is to report
}

func (sc *scene) start(args ...string) (*gyre.Server, *testkit.Client) {
	s := start(sc.t, append(args, "--event-driver", sc.driver, "--enable-debug-command", "yes", "--repl-diskless-sync-delay", "0")...)
	sc.servers = append(sc.servers, s)
	c := sc.dial(s.Addr())
	c.Run(`DEBUG POPULATE 100`)
	return s, c
}

func (sc *scene) dial(addr string) *testkit.Client {
	sc.sockets++
	return testkit.Dial(sc.t, addr)
}

func (sc *scene) follow(replica *testkit.Client, primary string) {
	replica.Run("REPLICAOF " + strings.Replace(primary, ":", " ", 1))
}

const slowSaves = "--rdb-key-save-delay 1000000"

var situations = map[string]func(sc *scene){
	"every kind of value": func(sc *scene) {
		_, c := sc.start("--dir", sc.t.TempDir())
		testkit.FillEveryForm(c, "")
		c.Run("DEBUG RELOAD\nSETRANGE huge 40000000 x\nFLUSHALL ASYNC\nSET k v")
	},
	"waiting clients": func(sc *scene) {
		s, c := sc.start()
		sc.dial(s.Addr()).Send("BLPOP", "list", "0")
		sc.dial(s.Addr()).Send("WAIT", "1", "0")
		sc.dial(s.Addr()).Run("SUBSCRIBE news")
		sc.dial(s.Addr()).Run("MONITOR")
		sc.dial(s.Addr()).Run("MULTI\nSET k v")
		sc.dial(s.Addr()).Write("*2\r\n$3\r\nGET\r\n$9\r\nhalf")
		c.AwaitInfo("blocked_clients", "2")
		c.Run("CLIENT PAUSE 3600000")
		c.Send("PING")
	},
	"a client that does not read": func(sc *scene) {
		_, c := sc.start()
		c.Run("SETRANGE big 16000000 x")
		c.Send("GET", "big")
		require.True(sc.t, c.HasReply(patience))
	},
	"a busy script": func(sc *scene) {
		s, c := sc.start("--busy-reply-threshold", "1")
		c.Send("EVAL", "while true do end", "0")
		other := sc.dial(s.Addr())
		testkit.Await(sc.t, "BUSY", func() bool { return strings.HasPrefix(other.Line("PING"), "-BUSY") })
	},
	"a snapshot": func(sc *scene) {
		_, c := sc.start("--dir", sc.t.TempDir(), slowSaves)
		c.Run("BGSAVE")
		c.AwaitInfo("rdb_bgsave_in_progress", "1")
	},
	"an AOF rewrite": func(sc *scene) {
		_, c := sc.start("--dir", sc.t.TempDir(), "--appendonly yes", "--aof-use-rdb-preamble no", slowSaves)
		c.Run("BGREWRITEAOF")
		c.AwaitInfo("current_save_keys_total", "100")
		c.Run("SET k v")
	},
	"a failing save": func(sc *scene) {
		dir := sc.t.TempDir()
		sc.start("--dir", dir, "--save 3600 1")
		require.NoError(sc.t, os.Remove(dir))
		sc.failure = "cannot save the data"
	},
	"a replica and its primary": func(sc *scene) {
		_, replica := sc.start()
		primary, c := sc.start()
		sc.follow(replica, primary.Addr())
		replica.AwaitInfo("master_link_status", "up")
		c.Run("SET k v\nWAIT 1 0 => 1")
	},
	"a full sync through files": func(sc *scene) {
		primary, c := sc.start("--dir", sc.t.TempDir(), "--repl-diskless-sync no", slowSaves)
		_, replica := sc.start("--dir", sc.t.TempDir())
		sc.follow(replica, primary.Addr())
		c.AwaitInfo("current_save_keys_total", "100")
	},
	"a snapshot that its replica does not read": func(sc *scene) {
		s, c := sc.start("--dir", sc.t.TempDir(), "--rdbcompression no")
		c.Run("SETRANGE big 16000000 x")
		replica := sc.dial(s.Addr())
		replica.Send("SYNC")
		testkit.Await(sc.t, "the transfer", func() bool { return strings.Contains(c.Info("slave0"), "send_bulk") })
	},
	"a replica that is loading": func(sc *scene) {
		_, replica := sc.start("--dir", sc.t.TempDir(), "--key-load-delay 100000")
		primary, _ := sc.start()
		sc.follow(replica, primary.Addr())
		replica.AwaitInfo("loading", "1")
	},
	"a primary that does not answer": func(sc *scene) {
		mute, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(sc.t, err)
		defer mute.Close()
		_, replica := sc.start()
		sc.follow(replica, mute.Addr().String())
		link, err := mute.Accept()
		require.NoError(sc.t, err)
		sc.t.Cleanup(func() { link.Close() })
		sc.sockets++
	},
	"a link that MIGRATE keeps": func(sc *scene) {
		_, c := sc.start()
		target, _ := sc.start()
		c.Run("MIGRATE " + strings.Replace(target.Addr(), ":", " ", 1) + " key:1 1 5000 => +OK")
	},
	"TLS handshakes": func(sc *scene) {
		ca, port := testkit.NewAuthority(sc.t), strconv.Itoa(testkit.FreePort(sc.t))
		sc.start(append(ca.ServerFlags(), "--tls-port", port, "--port", strconv.Itoa(testkit.FreePort(sc.t)))...)
		sc.dial("127.0.0.1:" + port)
		sc.dial("127.0.0.1:" + port).Write("\x16\x03\x01\x02\x00\x01") // the start of a ClientHello
		testkit.DialTLS(sc.t, "127.0.0.1:"+port, ca.ClientConfig(ca.Issue("client"))).Run("PING")
		sc.sockets++
	},
	"requests for metrics": func(sc *scene) {
		port := strconv.Itoa(testkit.FreePort(sc.t))
		sc.start("--metrics-port", port)
		sc.dial("127.0.0.1:" + port).Write("GET /metr")
		scraper := sc.dial("127.0.0.1:" + port)
		scraper.Write("GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n")
		require.True(sc.t, scraper.HasReply(patience))
	},
	"a Unix socket": func(sc *scene) {
		dir, err := os.MkdirTemp("", "") // The test's own folder has too long a name.
		require.NoError(sc.t, err)
		sc.t.Cleanup(func() { assert.NoError(sc.t, os.Remove(dir), "the socket file is gone") })
		sc.start("--unixsocket", filepath.Join(dir, "s"))
	},
}

func onEachDriver(t *testing.T, name string, test func(t *testing.T, driver string)) {
	for _, driver := range servertest.Drivers() {
		t.Run(name+"/"+driver, func(t *testing.T) { test(t, driver) })
	}
}

func TestCloseReleasesEverything(t *testing.T) {
	for name, arrange := range situations {
		onEachDriver(t, name, func(t *testing.T, driver string) {
			before, sc := baseline(t), &scene{t: t, driver: driver}
			arrange(sc)
			during := measure(t)
			require.NotEmpty(t, before.newGoroutines())
			require.Greater(t, len(during.descriptors), len(before.descriptors)+sc.sockets)
			require.Greater(t, during.mapped, before.mapped)

			for _, s := range sc.servers {
				if err := s.Close(); sc.failure == "" {
					assert.NoError(t, err)
				} else {
					assert.ErrorContains(t, err, sc.failure)
				}
			}
			before.assertReleased(t, sc.sockets)
		})
	}
}

func TestShutdownReleasesEverythingWithoutClose(t *testing.T) {
	onEachDriver(t, "SHUTDOWN", func(t *testing.T, driver string) {
		before, sc := baseline(t), &scene{t: t, driver: driver}
		s, c := sc.start()
		c.Send("SHUTDOWN")
		awaitDone(t, s)
		before.assertReleased(t, sc.sockets)
	})
}

func TestAFailedStartLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	s := start(t, "--dir", dir, "--save 3600 1")
	testkit.Dial(t, s.Addr()).Run("SET k v")
	require.NoError(t, s.Close())
	dump, err := os.ReadFile(filepath.Join(dir, "dump.rdb"))
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "dump.rdb"), dump[:len(dump)-4], 0o600))
	_, takenPort, _ := net.SplitHostPort(start(t).Addr())

	for want, args := range map[string][]string{
		"cannot load the data":   {"--dir", dir, "--appendonly yes"},
		"address already in use": {"--port", takenPort},
		"missing.acl":            {"--dir", dir, "--aclfile missing.acl"},
		"is not a socket":        {"--port", strconv.Itoa(testkit.FreePort(t)), "--unixsocket", dir},
	} {
		onEachDriver(t, want, func(t *testing.T, driver string) {
			before := baseline(t)
			_, err := gyre.Start(append(args, "--event-driver", driver)...)
			assert.ErrorContains(t, err, want)
			before.assertReleased(t, 0)
		})
	}
}
