package server_test

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// secured is a server with a TLS port.
type secured struct {
	*servertest.Server
	t          *testing.T
	ca         *testkit.Authority
	user       testkit.Certificate
	port, addr string
}

func startTLS(t *testing.T, start servertest.Starter, args ...string) *secured {
	t.Helper()
	s := &secured{t: t, ca: testkit.NewAuthority(t), port: strconv.Itoa(testkit.FreePort(t))}
	s.user, s.addr = s.ca.Issue("user"), "127.0.0.1:"+s.port
	s.Server = start(slices.Concat(s.ca.ServerFlags(), []string{"--tls-port", s.port}, args)...)
	return s
}

func onDefaultDriver(t *testing.T) servertest.Starter {
	return func(args ...string) *servertest.Server { return servertest.Start(t, args...) }
}

func (s *secured) dialTLS() *testkit.Client {
	return testkit.DialTLS(s.t, s.addr, s.ca.ClientConfig(s.user))
}

// visit sends PING on a new connection, and returns the name on the server's certificate.
func (s *secured) visit(config *tls.Config) (string, error) {
	conn, err := tls.Dial("tcp", s.addr, config)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	require.NoError(s.t, conn.SetDeadline(time.Now().Add(10*time.Second)))
	_, _ = fmt.Fprint(conn, "PING\r\n") // The read has the better error.
	_, err = bufio.NewReader(conn).ReadString('\n')
	return conn.ConnectionState().PeerCertificates[0].Subject.CommonName, err
}

func TestTLSWithGoRedis(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := startTLS(t, start, "--appendonly", "yes", "--appendfsync", "always")
		require.NoError(t, s.Loaded())
		rdb := redis.NewClient(&redis.Options{Addr: s.addr, TLSConfig: s.ca.ClientConfig(s.user)})
		defer rdb.Close()
		big := strings.Repeat("0123456789", 400_000)
		require.NoError(t, rdb.Set(t.Context(), "big", big, 0).Err())
		assert.Zero(t, strings.Compare(big, rdb.Get(t.Context(), "big").Val()))

		pipe := rdb.Pipeline()
		for range 20_000 {
			pipe.Incr(t.Context(), "n")
		}
		replies, err := pipe.Exec(t.Context())
		require.NoError(t, err)
		for i, reply := range replies {
			require.EqualValues(t, i+1, reply.(*redis.IntCmd).Val())
		}
		s.Server = s.Restart()
		require.NoError(t, s.Loaded())
		s.dialTLS().Run(`GET n => "20000"`)
	})
}

func TestTLSWithRedisCLI(t *testing.T) {
	cli := testkit.Program(t, "redis-cli")
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := startTLS(t, start)
		run := func(command ...string) string {
			out, err := exec.CommandContext(t.Context(), cli, append([]string{
				"--tls", "--cacert", s.ca.CertFile, "--cert", s.user.CertFile, "--key", s.user.KeyFile, "-p", s.port,
			}, command...)...).CombinedOutput()
			require.NoError(t, err, "%s", out)
			return string(out)
		}
		assert.Equal(t, "OK\n", run("CONFIG", "SET", "tls-protocols", "TLSv1.2", "tls-ciphers", "ECDHE+CHACHA20"))
		assert.Equal(t, "PONG\n", run("PING"))
		assert.Empty(t, run("SHUTDOWN", "NOSAVE"))
		require.NoError(t, s.Wait())
	})
}

func TestTLSClientAuthentication(t *testing.T) {
	s := startTLS(t, onDefaultDriver(t))
	stranger := s.ca.ClientConfig(testkit.NewAuthority(t).Issue("stranger"))
	for setting, want := range map[string][]bool{
		"yes": {true, false, false}, "optional": {true, true, false}, "no": {true, true, true},
	} {
		s.Dial().Run("CONFIG SET tls-auth-clients " + setting + " => +OK")
		for i, config := range []*tls.Config{s.ca.ClientConfig(s.user), s.ca.ClientConfig(), stranger} {
			_, err := s.visit(config)
			assert.Equal(t, want[i], err == nil, "%s, client %d: %v", setting, i, err)
		}
	}
}

func TestTLSReloadsItsFiles(t *testing.T) {
	s := startTLS(t, onDefaultDriver(t))
	c, live := s.dialTLS(), s.ca.Issue("first")
	shows := func(want string) {
		t.Helper()
		name, err := s.visit(s.ca.ClientConfig(s.user))
		require.NoError(t, err)
		assert.Equal(t, want, name)
	}
	renew := func(name string) {
		next := s.ca.Issue(name)
		require.NoError(t, os.Rename(next.CertFile, live.CertFile))
		require.NoError(t, os.Rename(next.KeyFile, live.KeyFile))
	}
	reload := fmt.Sprintf("CONFIG SET tls-cert-file %s tls-key-file %s", live.CertFile, live.KeyFile)
	c.Run(reload + " => +OK")
	shows("first")

	renew("second")
	c.Run("CONFIG SET timeout 0 => +OK")
	shows("first")
	c.Run(reload + " => +OK")
	shows("second")

	renew("third")
	_, taken, _ := net.SplitHostPort(s.Addr)
	c.Run(reload + " tls-port " + taken + " => -ERR CONFIG SET failed (possibly related to argument 'tls-port') - Unable to listen...")
	shows("second")

	require.NoError(t, os.WriteFile(live.KeyFile, []byte("damaged"), 0o600))
	c.Run(reload + " => -ERR CONFIG SET failed (possibly related to argument 'tls-cert-file') - Unable to update TLS configuration. Check server logs.")
	shows("second")
}

func TestTLSPortAloneAndMoving(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := startTLS(t, start, "--port", "0")
		c := s.dialTLS()
		assert.Equal(t, s.port, c.Info("tcp_port"))
		assert.Equal(t, "name=tls,bind=127.0.0.1,port="+s.port, c.Info("listener2"))
		assert.Empty(t, c.Info("listener0"))

		c.Run("CONFIG SET tls-port 0 port " + s.port + " => +OK")
		s.Dial().Run("PING => +PONG")
		assert.Empty(t, c.Info("listener2"))
		c.Run("CONFIG SET tls-port " + s.port + " port 0 => +OK")
		s.dialTLS().Run("PING => +PONG")
	})
}

func TestTLSClientIsToldOfMaxclients(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := startTLS(t, start, "--maxclients", "1")
		first := s.dialTLS()
		first.Run("PING => +PONG")
		second := s.dialTLS()
		assert.Equal(t, "-ERR max number of clients reached", testkit.Format(second.Read()))
		second.ExpectClosed()
		assert.Equal(t, "1", first.Info("rejected_connections"))
	})
}

func TestMigrateOverTLSToRedis(t *testing.T) {
	s, port := startTLS(t, onDefaultDriver(t)), strconv.Itoa(testkit.FreePort(t))
	target := testkit.StartRedis(t, append(s.ca.ServerFlags(), "--tls-port", port)...)
	s.Dial().Run(fmt.Sprintf(`
		CONFIG SET tls-cluster yes => +OK
		MSET a 1 b 2
		MIGRATE 127.0.0.1 %[1]s a 0 5000 => +OK
		CONFIG SET tls-ca-cert-file %[2]s => +OK
		MIGRATE 127.0.0.1 %[1]s b 0 5000 => -IOERR error or timeout connecting to the client
	`, port, testkit.NewAuthority(t).CertFile))
	testkit.Dial(t, target.Addr).Run(`MGET a b => ["1" nil]`)
}
