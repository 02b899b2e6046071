//go:build release && linux

package image_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

const (
	defaultAddr = "127.0.0.1:6379"
	workingCopy = "copy"
)

type image struct {
	store  string
	root   string // where the working copy's files are
	config struct {
		User            string
		Entrypoint, Cmd []string
		Volumes         map[string]struct{}
		Healthcheck     struct{ Test []string }
	}
}

func (im *image) buildah(args ...string) *exec.Cmd {
	return exec.Command("buildah", append([]string{
		"--root", im.store + "/root", "--runroot", im.store + "/run", "--storage-driver", "vfs"}, args...)...)
}

// script runs buildah once for each list of arguments, and returns the last output.
func (im *image) script(steps ...[]string) (string, error) {
	var output []byte
	for _, args := range steps {
		var stderr strings.Builder
		cmd := im.buildah(args...)
		cmd.Stderr = &stderr
		var err error
		if output, err = cmd.Output(); err != nil {
			return "", fmt.Errorf("buildah %v: %w\n%s", args, err, &stderr)
		}
	}
	return strings.TrimSpace(string(output)), nil
}

func (im *image) build(flags ...string) error {
	config, err := im.script(
		// The OCI format has no place for a health check.
		slices.Concat([]string{"build", "--isolation", "chroot", "--pull-never", "--format", "docker",
			"--build-context", "build=" + os.Getenv(stageVariable), "--tag", "gyre"}, flags, []string{checkout}),
		[]string{"inspect", "--type", "image", "--format", `{{printf "%s" .Config}}`, "gyre"})
	if err != nil {
		return err
	}
	if err := json.Unmarshal([]byte(config), &struct{ Config any }{&im.config}); err != nil {
		return err
	}
	im.root, err = im.script(
		[]string{"from", "--pull-never", "--name", workingCopy, "--add-host", "redis:127.0.0.1", "gyre"},
		[]string{"config", "--volume", "/data-", workingCopy}, // or buildah's own volume hides the test's
		[]string{"mount", workingCopy})
	return err
}

// container is one way to run the image.
type container struct {
	*image
	t     *testing.T
	data  string   // the folder mounted at /data
	flags []string // for buildah run
}

// with gives a container whose volume is as the official image would have left it.
func (im *image) with(t *testing.T, flags ...string) *container {
	data := t.TempDir()
	require.NoError(t, os.Chown(data, 999, 999))
	require.NoError(t, os.Chmod(data, 0o755))
	return &container{im, t, data, append([]string{"--volume", data + ":/data"}, flags...)}
}

func (c *container) command(words []string) *exec.Cmd {
	return c.buildah(slices.Concat([]string{"run", "--isolation", "chroot"}, c.flags, []string{workingCopy, "--"}, words)...)
}

// exec is "docker exec", or a probe. It returns the output, and whether the program succeeded.
func (c *container) exec(words ...string) (string, bool) {
	output, err := c.command(words).CombinedOutput()
	return string(output), err == nil
}

func (c *container) mustExec(words ...string) string {
	c.t.Helper()
	output, ok := c.exec(words...)
	require.True(c.t, ok, "%v: %s", words, output)
	return output
}

func (c *container) health() (string, bool) { return c.exec(c.config.Healthcheck.Test[1:]...) }

// run is "docker run IMAGE args...".
func (c *container) run(args ...string) *server {
	c.t.Helper()
	if len(args) == 0 {
		args = c.config.Cmd
	}
	return c.start(slices.Concat(c.config.Entrypoint, args)...)
}

type server struct {
	t       *testing.T
	cmd     *exec.Cmd
	logPath string
	pid     int
}

var readyLine = regexp.MustCompile(`(?m)^(\d+):.*Ready to accept`)

// start bypasses the entry point, as Kubernetes' "command" does.
func (c *container) start(words ...string) *server {
	t := c.t
	t.Helper()
	s := &server{t: t, cmd: c.command(words), logPath: filepath.Join(t.TempDir(), "log")}
	log, err := os.Create(s.logPath)
	require.NoError(t, err)
	defer log.Close()
	s.cmd.Stdout, s.cmd.Stderr = log, log
	require.NoError(t, s.cmd.Start())
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(s.log())
		}
		if s.cmd.ProcessState == nil && s.pid != 0 {
			s.signal(syscall.SIGKILL)
			_ = s.cmd.Wait()
		}
	})
	testkit.Await(t, "the server to be ready", func() bool {
		require.NotContains(t, s.log(), "exited with status")
		return readyLine.MatchString(s.log())
	})
	s.pid, err = strconv.Atoi(readyLine.FindStringSubmatch(s.log())[1])
	require.NoError(t, err)
	return s
}

func (s *server) log() string { return readFile(s.t, s.logPath) }

func (s *server) signal(signal syscall.Signal) { require.NoError(s.t, syscall.Kill(s.pid, signal)) }

// stop is "docker stop", and requires a clean exit.
func (s *server) stop() {
	s.t.Helper()
	s.signal(syscall.SIGTERM)
	require.NoError(s.t, s.cmd.Wait())
}

// status returns the first value of a field of /proc/PID/status.
func (s *server) status(field string) string {
	_, rest, _ := strings.Cut(readFile(s.t, fmt.Sprintf("/proc/%d/status", s.pid)), "\n"+field+":")
	return strings.Fields(rest)[0]
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}
