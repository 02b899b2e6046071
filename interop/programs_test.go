package interop

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

// interpreter runs the scenarios of one language.
type interpreter struct {
	program string
	probe   []string // arguments that succeed only if the scenarios' libraries are installed
	install string   // the command that installs them
}

var (
	node = interpreter{
		"node", []string{"-e", "['bullmq', 'ioredis', 'redis'].forEach((name) => require.resolve(name))"}, "npm ci",
	}
	// Debian's packages are visible only to Debian's own Python.
	python = interpreter{
		"/usr/bin/python3", []string{"-c", "import redis, rq"}, "apt-get install python3-redis python3-rq",
	}
)

func TestBullMQ(t *testing.T)    { node.play(t, "node/bullmq.mjs", "bull:*") }
func TestIORedis(t *testing.T)   { node.play(t, "node/ioredis.mjs", "app:*") }
func TestNodeRedis(t *testing.T) { node.play(t, "node/node-redis.mjs", "app:*") }
func TestRedisPy(t *testing.T)   { python.play(t, "python/redis_py.py", "app:*") }
func TestRQ(t *testing.T)        { python.play(t, "python/rq_queue.py", "rq:*") }

// play runs a scenario, which makes its own assertions, against a fresh server.
func (i interpreter) play(t *testing.T, scenario, keys string) {
	t.Parallel()
	path := testkit.Program(t, i.program)
	output, err := run(t, nil, path, i.probe...)
	if err != nil && os.Getenv("CI") == "" {
		t.Skipf("this test needs the libraries from `%s`", i.install)
	}
	require.NoError(t, err, "under CI, `%s` must have been run\n%s", i.install, output)

	server := startServer(t, keys)
	address := url.URL{Scheme: "redis", User: url.UserPassword(user, password), Host: server.Addr}
	env := []string{"INTEROP_URL=" + address.String(), "PYTHONDONTWRITEBYTECODE=1"}
	output, err = run(t, env, path, scenario)
	require.NoError(t, err, "%s\nThe server's log:\n%s", output, server.Log())
}

// run runs a program with more environment variables, and returns all that it printed.
func run(t *testing.T, env []string, path string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Env, cmd.WaitDelay = append(os.Environ(), env...), time.Second
	output, err := cmd.CombinedOutput()
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return string(output), err
}
