package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

const asClient = "GYRE_TEST_AS_CLIENT"

// TestMain lets the test binary stand in for gyre-cli, which saves building one.
func TestMain(m *testing.M) {
	if os.Getenv(asClient) != "" {
		main()
	}
	os.Exit(m.Run())
}

type result struct {
	out, errOut string
	code        int
}

// A client is a program, and the port that every run of it names.
type client struct {
	t       *testing.T
	program string
	port    int
	env     []string
}

func gyreCLI(t *testing.T, port int) client {
	self, err := os.Executable()
	require.NoError(t, err)
	return client{t: t, program: self, port: port}
}

func (c client) command(args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(c.t.Context(), 30*time.Second)
	c.t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, c.program, append([]string{"-p", strconv.Itoa(c.port)}, args...)...)
	cmd.Env = append([]string{asClient + "=1", "GORACE=atexit_sleep_ms=0"}, c.env...)
	return cmd
}

// run splits its arguments at spaces.
func (c client) run(args, input string) result {
	var out, errOut strings.Builder
	cmd := c.command(strings.Fields(args)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &errOut
	if err := cmd.Run(); err != nil {
		require.ErrorAs(c.t, err, new(*exec.ExitError))
	}
	return result{out.String(), errOut.String(), cmd.ProcessState.ExitCode()}
}

// A conversation is a client that keeps running.
type conversation struct {
	t   *testing.T
	cmd *exec.Cmd
	in  io.WriteCloser
	out *bufio.Reader // both output streams
}

func (c client) start(args string) conversation {
	cmd := c.command(strings.Fields(args)...)
	in, err := cmd.StdinPipe()
	require.NoError(c.t, err)
	out, err := cmd.StdoutPipe()
	require.NoError(c.t, err)
	cmd.Stderr = cmd.Stdout
	require.NoError(c.t, cmd.Start())
	c.t.Cleanup(func() { _ = cmd.Wait() })
	return conversation{c.t, cmd, in, bufio.NewReader(out)}
}

func (c conversation) expect(want string) {
	c.t.Helper()
	got := make([]byte, len(want))
	n, _ := io.ReadFull(c.out, got)
	require.Equal(c.t, want, string(got[:n]))
}

func (c conversation) say(line, want string) {
	c.t.Helper()
	_, err := io.WriteString(c.in, line+"\n")
	require.NoError(c.t, err)
	c.expect(want)
}

func TestBadFlagsAreRefusedBeforeConnecting(t *testing.T) {
	c := gyreCLI(t, testkit.FreePort(t))
	for args, want := range map[string]string{
		"--bigkeys":             "Unrecognized option or bad number of args for: '--bigkeys'",
		"-p 70000 ping":         "Invalid option -p: the port must be a number up to 65535",
		"-n one ping":           `Invalid option -n: "one" is not an integer`,
		"-i NaN ping":           `Invalid option -i: "NaN" is not a number of seconds`,
		"--show-pushes perhaps": `Invalid option --show-pushes: "perhaps" is neither yes nor no`,
		"--scan --pipe":         "Invalid option --pipe: --scan, --pipe and --wire exclude each other",
		"--scan user:*":         "Options --scan and --pipe take no command, but got 'user:*'.",
		"-u localhost":          "Invalid option -u: the URL must start with redis:// or rediss://",
		"-u redis://pw%zz@":     "Invalid option -u: the URL's user or password has a bad % escape",
		"-u redis://:secret":    "Invalid option -u: the URL's host, port or database is malformed",
		"-u redis:///first":     "Invalid option -u: the URL's database must be a number",
		`--wire \q`:             `Error: bad escape \q: the escapes are \r \n \t \a \b \\ \" and \xHH`,
	} {
		assert.Equal(t, result{"", want + "\n", 1}, c.run(args, ""), args)
	}
}

func TestHelpAndVersion(t *testing.T) {
	c := gyreCLI(t, testkit.FreePort(t))
	assert.Regexp(t, `^gyre-cli \d\S+ \(redis-cli 7\.2\.\d+\)\n$`, c.run("--version", "").out)
	assert.Equal(t, result{out: usage()}, c.run("--help", ""))
	assert.Equal(t, result{out: usage()}, c.run("-h", ""))

	manual, err := os.ReadFile("../../docs/cli.md")
	require.NoError(t, err)
	for _, f := range new(commandLine).flags() {
		for name := range strings.SplitSeq(f.names, ", ") {
			assert.Regexp(t, "`"+name+"[ `]", string(manual))
		}
	}
}
