package main_test

import (
	"bufio"
	"context"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func drivers() []string {
	if runtime.GOOS == "linux" {
		return []string{"epoll", "evio"}
	}
	return []string{"evio"}
}

// runToExit runs a server that should end by itself, and returns its output and exit code.
func runToExit(t *testing.T, binary string, args ...string) (string, int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, binary, args...)
	cmd.Dir = t.TempDir()
	output, err := cmd.CombinedOutput()
	require.NotNil(t, cmd.ProcessState, err)
	return string(output), cmd.ProcessState.ExitCode()
}

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestHelpAndVersion(t *testing.T) {
	binary := testkit.BuildServer(t)
	help, code := runToExit(t, binary, "--help")
	assert.Zero(t, code)
	assert.Contains(t, help, "--port")
	assert.Contains(t, help, "--event-driver")

	version, code := runToExit(t, binary, "--version")
	assert.Zero(t, code)
	running := testkit.Dial(t, testkit.StartProcess(t, binary).Addr).Info("gyre_version")
	require.NotEmpty(t, running)
	assert.Contains(t, version, running)
}

func TestFlagsOverrideTheConfigFile(t *testing.T) {
	file := writeFile(t, "# A comment.\ntimeout 100\nmaxclients 50\nrequirepass \"two words\"\n")
	p := testkit.StartProcess(t, testkit.BuildServer(t), file, "--timeout", "200")
	testkit.Dial(t, p.Addr).Run(`
		PING                  => -NOAUTH...
		AUTH "two words"      => +OK
		CONFIG GET timeout    => ["timeout" "200"]
		CONFIG GET maxclients => ["maxclients" "50"]`)
	assert.Contains(t, p.Log(), strconv.Itoa(p.Port))
	assert.NotContains(t, p.Log(), "two words")
}

func TestFailedStartNamesItsCauseInOneLine(t *testing.T) {
	binary := testkit.BuildServer(t)
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer busy.Close()
	port := strconv.Itoa(busy.Addr().(*net.TCPAddr).Port)
	missing := filepath.Join(t.TempDir(), "missing")

	fails := func(cause string, args ...string) {
		t.Helper()
		output, code := runToExit(t, binary, append(args, "--bind", "127.0.0.1", "--port", port)...)
		assert.Equal(t, 1, code, args)
		assert.Regexp(t, cause, output)
		assert.Equal(t, 1, strings.Count(output, "\n"), output)
	}
	fails("no-such-setting", "--no-such-setting", "1")
	fails("timeout", "--timeout", "soon")
	fails("loglevel", "--loglevel", "two\nlines")
	fails("maxclients", writeFile(t, "timeout 1\nmaxclients many\n"))
	fails("missing", missing)
	fails("missing", "--dir", missing)
	fails("missing", "--logfile", filepath.Join(missing, "log"))
	for _, driver := range drivers() {
		fails(port+".*already in use", "--event-driver", driver)
	}
}

func TestCleanExit(t *testing.T) {
	binary := testkit.BuildServer(t)
	stops := map[string]func(*testkit.Process, *testkit.Client){
		"SIGTERM":  func(p *testkit.Process, _ *testkit.Client) { p.Signal(syscall.SIGTERM) },
		"SIGINT":   func(p *testkit.Process, _ *testkit.Client) { p.Signal(syscall.SIGINT) },
		"SHUTDOWN": func(_ *testkit.Process, c *testkit.Client) { c.Send("SHUTDOWN") },
	}
	for _, driver := range drivers() {
		for name, stop := range stops {
			t.Run(driver+"/"+name, func(t *testing.T) {
				socket := filepath.Join(t.TempDir(), "s")
				p := testkit.StartProcess(t, binary, "--event-driver", driver, "--unixsocket", socket)
				c := testkit.Dial(t, socket)
				c.Run("SHUTDOWN LATER => -ERR syntax error")
				stop(p, c)
				c.ExpectClosed()
				assert.Zero(t, p.Wait(), p.Log())
				assert.NoFileExists(t, socket)
			})
		}
	}
}

func TestRunningOutOfDescriptorsDropsNoClient(t *testing.T) {
	const limit = 64
	binary, prlimit := testkit.BuildServer(t), testkit.Program(t, "prlimit")
	for _, driver := range drivers() {
		t.Run(driver, func(t *testing.T) {
			p := testkit.StartProcess(t, binary, "--event-driver", driver)
			c := testkit.Dial(t, p.Addr)
			// Lowering the limit after start-up keeps maxclients from refusing the crowd first.
			output, err := exec.Command(prlimit, "--pid", c.Info("process_id"), "--nofile="+strconv.Itoa(limit)).CombinedOutput()
			require.NoError(t, err, string(output))

			var early []*testkit.Client
			for range limit / 8 {
				early = append(early, testkit.Dial(t, p.Addr))
				early[len(early)-1].Run("PING")
			}
			// A newcomer may be kept waiting or be refused.
			var crowd []net.Conn
			for range 2 * limit {
				if conn, err := net.DialTimeout("tcp", p.Addr, time.Second); err == nil {
					crowd = append(crowd, conn)
				}
				c.Run("PING => +PONG")
			}
			require.Eventually(t, func() bool { return outOfDescriptors.MatchString(p.Log()) }, 5*time.Second, time.Millisecond)
			for _, client := range early {
				client.Run("PING => +PONG")
			}

			for _, conn := range crowd {
				conn.Close()
			}
			require.Eventually(t, func() bool { return answersPing(p.Addr) }, 10*time.Second, 5*time.Millisecond)
			c.Run("PING => +PONG")
		})
	}
}

var outOfDescriptors = regexp.MustCompile(`too many open files|file descriptors`)

func answersPing(addr string) bool {
	conn, err := net.DialTimeout("tcp", addr, time.Second)
	if err != nil {
		return false
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(time.Second))
	_, _ = io.WriteString(conn, "PING\r\n") // a failure shows in the read
	reply, _ := bufio.NewReader(conn).ReadString('\n')
	return reply == "+PONG\r\n"
}

func TestCheckExitsWithZeroOnlyForAWholeFile(t *testing.T) {
	binary := testkit.BuildServer(t)
	torn := writeFile(t, "*1\r\n$4\r\nPING\r\n*1\r\n")
	output, code := runToExit(t, binary, "check", torn)
	assert.Equal(t, 1, code)
	assert.Contains(t, output, "offset 14")

	output, code = runToExit(t, binary, "check", "--fix", torn)
	assert.Zero(t, code)
	assert.Contains(t, output, "is whole")
}
