package proof

import (
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

var (
	commandsFlag = flag.Int("commands", 4000, "how many commands to send to each primary, at least")
	seedFlag     = flag.Uint64("seed", 1, "seed of the commands and the faults")
	serverFlag   = flag.String("server", "", "a program to run in Gyre's place")
)

func TestMain(m *testing.M) {
	// These tests mostly wait for other processes, so more of them run at once than there are cores.
	if err := flag.Set("test.parallel", "6"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// A server is a process and a connection to it.
type server struct {
	*testkit.Process
	*testkit.Client
}

// A starter starts one kind of server.
type starter func(t *testing.T, args ...string) server

func gyre(t *testing.T, args ...string) server {
	t.Helper()
	if *serverFlag != "" {
		return connect(t, testkit.StartProcess(t, testkit.Program(t, *serverFlag), args...))
	}
	return connect(t, testkit.StartProcess(t, testkit.BuildServer(t), args...))
}

func redis(t *testing.T, args ...string) server {
	t.Helper()
	return connect(t, testkit.StartRedis(t, append(args, "--hz", "100")...)) // It sees sooner that a snapshot has ended.
}

func connect(t *testing.T, p *testkit.Process) server {
	t.Helper()
	t.Cleanup(func() {
		if t.Failed() {
			log := p.Log()
			t.Logf("the log of %s ends:\n%s", p.Addr, log[max(0, len(log)-2000):])
		}
	})
	return server{p, testkit.Dial(t, p.Addr)}
}

// number returns a field of INFO.
func (s server) number(t *testing.T, field string) int {
	t.Helper()
	n, err := strconv.Atoi(s.Info(field))
	require.NoError(t, err, field)
	return n
}

func pick[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

func writeConfig(t *testing.T, text string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "server.conf")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}
