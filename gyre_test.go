package gyre_test

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre"
	"gyre/internal/testkit"
)

const patience = 10 * time.Second

func start(t *testing.T, args ...string) *gyre.Server {
	t.Helper()
	s, err := gyre.Start(args...)
	require.NoError(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func awaitDone(t *testing.T, s *gyre.Server) {
	t.Helper()
	select {
	case <-s.Done():
	case <-time.After(patience):
		require.FailNow(t, "the server did not stop")
	}
}

func TestTwoServersShareNothing(t *testing.T) {
	first, second := start(t), start(t)
	assert.Regexp(t, `^127\.0\.0\.1:\d+$`, first.Addr())
	a, b := testkit.Dial(t, first.Addr()), testkit.Dial(t, second.Addr())
	a.Run("SET k v\nCONFIG SET requirepass secret")
	b.Run("GET k => nil\nSET k w")
	require.NoError(t, first.Close())
	a.ExpectClosed()
	b.Run(`GET k => "w"`)
}

func TestStartReturnsWithTheDataLoaded(t *testing.T) {
	dir := t.TempDir()
	s := start(t, "--dir", dir, "--save 3600 1")
	testkit.Dial(t, s.Addr()).Run("MSET a 1 b 2 c 3")
	require.NoError(t, s.Close())
	testkit.Dial(t, start(t, "--dir", dir, "--key-load-delay 20000").Addr()).Run("DBSIZE => 3")
}

func TestFilesAreUsedOnlyWhenAskedFor(t *testing.T) {
	t.Chdir(t.TempDir())
	s := start(t, "--dir", ".")
	testkit.Dial(t, s.Addr()).Run("SET k saved\nSAVE\nSET k unsaved")
	require.NoError(t, s.Close())

	s = start(t)
	c := testkit.Dial(t, s.Addr())
	c.Run(`
		GET k => nil
		SET k other
		SAVE => -ERR...
		CONFIG SET appendonly yes`)
	c.AwaitInfo("aof_last_bgrewrite_status", "err")
	assert.ErrorContains(t, s.Close(), "this embedded server keeps no files: start it with --dir")
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, entries, 1)

	for _, flag := range []string{"--dir .", "--dbfilename dump.rdb", "--save 3600 1", "--appendonly yes"} {
		s := start(t, flag)
		testkit.Dial(t, s.Addr()).Run(`GET k => "saved"`)
		require.NoError(t, s.Close(), flag)
	}
}

func TestAConfigFileOverrulesTheGuestDefaults(t *testing.T) {
	dir, port := t.TempDir(), testkit.FreePort(t)
	path := filepath.Join(dir, "redis.conf")
	require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, "daemonize no\nPORT %d\nbind 127.0.0.1 -::1\nsave 60 5\ndatabases 2\n", port), 0o600))
	s := start(t, path, "--databases", "3", "--dir", dir)
	assert.Equal(t, fmt.Sprint("127.0.0.1:", port), s.Addr())
	testkit.Dial(t, s.Addr()).Run(`
		CONFIG GET bind      => ["bind" "127.0.0.1 -::1"]
		CONFIG GET save      => ["save" "60 5"]
		CONFIG GET databases => ["databases" "3"]`)
}

func TestTLSAloneOpensNoPlainPort(t *testing.T) {
	ca := testkit.NewAuthority(t)
	s := start(t, append(ca.ServerFlags(), "--tls-port", strconv.Itoa(testkit.FreePort(t)))...)
	testkit.DialTLS(t, s.Addr(), ca.ClientConfig(ca.Issue("client"))).Run(`CONFIG GET port => ["port" "0"]`)
}

func TestBadArgumentsAreErrors(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing", "file")
	for want, args := range map[string][]string{
		"--no-such-setting":                    {"--no-such-setting", "1"},
		"cannot read the config":               {missing},
		"takes only a file and flags":          {"-"},
		"nothing to listen on":                 {"--port", "0"},
		"daemonize concerns the whole process": {"--daemonize yes"},
		"supervised concerns":                  {"--supervised auto"},
		"pidfile concerns":                     {"--pidfile", missing},
		"syslog-enabled concerns":              {"--syslog-enabled yes"},
		"oom-score-adj concerns":               {"--oom-score-adj relative"},
		"logfile":                              {"--logfile", missing},
	} {
		s, err := gyre.Start(args...)
		assert.Nil(t, s)
		assert.ErrorContains(t, err, want)
	}
}

func TestTheLogGoesToTheWriterAndTheFile(t *testing.T) {
	var log strings.Builder
	path := filepath.Join(t.TempDir(), "log")
	s, err := gyre.Options{Log: &log}.Start("--logfile", path)
	require.NoError(t, err)
	require.NoError(t, s.Close())
	assert.Contains(t, log.String(), "* Listening on "+s.Addr()+"\n")
	assert.Contains(t, log.String(), "# Shutting down: closed by its program\n")
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, log.String(), string(file))
}

func TestAFailingLogWriterCostsTheFileNothing(t *testing.T) {
	_, broken := io.Pipe()
	require.NoError(t, broken.Close())
	path := filepath.Join(t.TempDir(), "log")
	s, err := gyre.Options{Log: broken}.Start("--logfile", path)
	require.NoError(t, err)
	require.NoError(t, s.Close())
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(file), "Ready to accept connections")
}

func TestTheProcessIsLeftAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	state := func() []any {
		dir, err := os.Getwd()
		require.NoError(t, err)
		return []any{runtime.GOMAXPROCS(0), debug.SetMemoryLimit(-1), dir}
	}
	before := state()
	c := testkit.Dial(t, start(t, "--dir", t.TempDir(), "--maxmemory 32mb").Addr())
	c.Run("SET k v\nMEMORY PURGE")
	assert.Equal(t, before, state())
}

func TestTheAddressIsFreeAfterClose(t *testing.T) {
	s := start(t)
	testkit.Dial(t, s.Addr()).Run("PING")
	require.NoError(t, s.Close())
	_, port, _ := net.SplitHostPort(s.Addr())
	assert.Equal(t, s.Addr(), start(t, "--port", port).Addr())
}
