package soak

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/resp"
)

// home is the database of all but the generator's commands, whose numbers stop short of it.
const home = 101

// A server is a process and a connection to it.
type server struct {
	*testkit.Process
	*testkit.Client
	t *testing.T
}

func (s *soak) start(args ...string) server {
	s.t.Helper()
	args = append(args, "--save", "", "--appendonly", "yes", "--databases", strconv.Itoa(home+1),
		"--enable-debug-command", "yes", "--notify-keyspace-events", "KEA", "--tracking-table-max-keys", "2000",
		"--repl-backlog-size", "4mb", "--repl-diskless-sync-delay", "0", "--latency-monitor-threshold", "1")
	for name, value := range s.generator.Settings() {
		args = append(args, "--"+name, value)
	}
	p := testkit.StartProcess(s.t, s.binary, args...)
	s.t.Cleanup(func() {
		if s.t.Failed() {
			log := p.Log()
			s.t.Logf("the log of %s ends:\n%s", p.Addr, log[max(0, len(log)-4000):])
		}
	})
	return server{p, testkit.Dial(s.t, p.Addr), s.t}
}

// brief lets go of a connection when its user does. A test keeps all that it has to clean up
// until it ends, which for a soak would be millions of connections.
type brief struct{ testing.TB }

func (brief) Cleanup(func()) {}

// dial returns a connection to the home database, for the caller to close.
func (s *soak) dial(to server) *testkit.Client {
	s.t.Helper()
	c := testkit.Dial(brief{s.t}, to.Addr)
	s.must(c, []string{"SELECT", strconv.Itoa(home)}, []string{"CLIENT", "SETNAME", s.fresh("client")})
	return c
}

func encode(commands ...[]string) string {
	var wire []byte
	for _, args := range commands {
		raw := make([][]byte, len(args))
		for i, arg := range args {
			raw[i] = []byte(arg)
		}
		wire = resp.AppendCommand(wire, raw...)
	}
	return string(wire)
}

// pipeline returns a reply for each command.
func pipeline(c *testkit.Client, commands ...[]string) []resp.Value {
	c.Write(encode(commands...))
	replies := make([]resp.Value, len(commands))
	for i := range replies {
		replies[i] = c.Read()
	}
	return replies
}

// must sends commands that have to succeed, and returns the last reply in the form of [testkit.Format].
func (s *soak) must(c *testkit.Client, commands ...[]string) string {
	s.t.Helper()
	replies := pipeline(c, commands...)
	for i, reply := range replies {
		if reply.Kind == '-' {
			require.FailNow(s.t, "a command failed", "%.200s: %s", strings.Join(commands[i], " "), reply.Text)
		}
	}
	return testkit.Format(replies[len(replies)-1])
}

func (s server) ask(args ...string) string {
	s.t.Helper()
	return testkit.Format(s.Do(args...))
}

func (s server) ok(args ...string) {
	s.t.Helper()
	require.Equal(s.t, "+OK", s.ask(args...), "%q on %s", args, s.Addr)
}

// number returns a field of INFO.
func (s server) number(field string) int {
	s.t.Helper()
	n, err := strconv.Atoi(s.Info(field))
	require.NoError(s.t, err, field)
	return n
}
