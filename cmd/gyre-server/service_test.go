package main_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"gyre/internal/testkit"
)

func contentOf(path string) string {
	content, _ := os.ReadFile(path) // A missing file is empty.
	return string(content)
}

func awaitGone(t *testing.T, path string) {
	t.Helper()
	testkit.Await(t, path+" to be removed", func() bool { _, err := os.Stat(path); return os.IsNotExist(err) })
}

func TestDaemon(t *testing.T) {
	binary, dir, port := testkit.BuildServer(t), t.TempDir(), strconv.Itoa(testkit.FreePort(t))
	pidFile, logFile := filepath.Join(dir, "pid"), filepath.Join(dir, "log")
	start := func() (string, error) {
		cmd := exec.Command(binary, "-", "--port", port, "--dir", dir)
		cmd.Stdin = strings.NewReader("daemonize yes\nbind 127.0.0.1\npidfile pid\nlogfile log\nhz 77\nsave ''\nmasterauth \"\\xff\"")
		output, err := cmd.CombinedOutput() // This also waits for the daemon to let go of the pipe.
		return string(output), err
	}
	t.Cleanup(func() {
		if pid, err := strconv.Atoi(strings.TrimSpace(contentOf(pidFile))); err == nil {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	})

	dump := filepath.Join(dir, "dump.rdb")
	require.NoError(t, os.WriteFile(dump, []byte("not a snapshot"), 0o600))
	output, err := start()
	require.EqualError(t, err, "exit status 1")
	assert.Regexp(t, `^gyre-server: cannot load the data: .*\n$`, output)
	assert.NoFileExists(t, pidFile)
	require.NoError(t, os.Remove(dump))

	output, err = start()
	require.NoError(t, err, output)
	assert.Empty(t, output)
	c := testkit.Dial(t, "127.0.0.1:"+port)
	c.Run(`CONFIG GET hz masterauth save => ["hz" "77" "masterauth" "\xff" "save" ""]`)
	pid, err := strconv.Atoi(c.Info("process_id"))
	require.NoError(t, err)
	session, err := unix.Getsid(pid)
	require.NoError(t, err)
	assert.Equal(t, pid, session)
	assert.Contains(t, contentOf(logFile), "have no effect in Gyre: hz\n")

	output, err = start()
	require.EqualError(t, err, "exit status 1")
	assert.Contains(t, output, "already in use")
	assert.Equal(t, fmt.Sprintln(pid), contentOf(pidFile))

	require.NoError(t, os.Rename(logFile, logFile+".1"))
	require.NoError(t, syscall.Kill(pid, syscall.SIGTERM))
	awaitGone(t, pidFile)
	assert.Contains(t, contentOf(logFile), "Shutting down")
	assert.NotContains(t, contentOf(logFile+".1"), "Shutting down")
}

func TestSystemdIsToldOnceTheDataHasLoaded(t *testing.T) {
	binary := testkit.BuildServer(t)
	socket := filepath.Join(t.TempDir(), "n")
	systemd, err := net.ListenPacket("unixgram", socket)
	require.NoError(t, err)
	defer systemd.Close()
	next := func() string {
		require.NoError(t, systemd.SetDeadline(time.Now().Add(10*time.Second)))
		buf := make([]byte, 256)
		n, _, err := systemd.ReadFrom(buf)
		require.NoError(t, err)
		return string(buf[:n])
	}
	t.Setenv("NOTIFY_SOCKET", socket)
	assert.Equal(t, "no", testkit.Dial(t, testkit.StartProcess(t, binary).Addr).Info("process_supervised"))

	for _, mode := range []string{"systemd", "auto"} {
		p := testkit.StartProcess(t, binary, "--supervised", mode, "--daemonize", "yes", "--pidfile", "pid")
		assert.Equal(t, "STATUS=Loading the data\n", next())
		assert.Contains(t, next(), "\nREADY=1\n")
		assert.Equal(t, "systemd", testkit.Dial(t, p.Addr).Info("process_supervised"))
		assert.FileExists(t, filepath.Join(p.Dir, "pid"))
		p.Signal(syscall.SIGTERM)
		assert.Equal(t, "STOPPING=1\n", next())
		assert.FileExists(t, filepath.Join(p.Dir, "dump.rdb"))
		assert.Zero(t, p.Wait())
		assert.NoFileExists(t, filepath.Join(p.Dir, "pid"))
	}
}

func TestUpstartSeesTheServerStop(t *testing.T) {
	socket := filepath.Join(t.TempDir(), "s")
	cmd := exec.Command(testkit.BuildServer(t), "--supervised", "auto", "--port", "0", "--unixsocket", socket, "--dir", t.TempDir())
	cmd.Env = []string{"UPSTART_JOB=gyre"}
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	testkit.Await(t, "SIGSTOP", func() bool {
		var status syscall.WaitStatus
		pid, _ := syscall.Wait4(cmd.Process.Pid, &status, syscall.WUNTRACED|syscall.WNOHANG, nil)
		return pid > 0 && status.Stopped()
	})
	require.NoError(t, cmd.Process.Signal(syscall.SIGCONT))
	assert.Equal(t, "upstart", testkit.Dial(t, socket).Info("process_supervised"))
}

func TestAMissingSupervisorOrPIDFolderIsOnlyAWarning(t *testing.T) {
	t.Setenv("NOTIFY_SOCKET", "")
	p := testkit.StartProcess(t, testkit.BuildServer(t), "--supervised", "systemd", "--pidfile", "missing/pid")
	assert.Contains(t, p.Log(), "NOTIFY_SOCKET is not set")
	assert.Contains(t, p.Log(), "Failed to write PID file")
	assert.Equal(t, "no", testkit.Dial(t, p.Addr).Info("process_supervised"))
}

func TestDebiansConfigFileStartsTheServer(t *testing.T) {
	const stock = "/etc/redis/redis.conf"
	if !strings.Contains(contentOf(stock), "\njemalloc-bg-thread yes") {
		t.Skip("there is no readable", stock)
	}
	p := testkit.StartProcess(t, testkit.BuildServer(t), stock, "--daemonize", "no", "--pidfile", "pid", "--logfile", "")
	testkit.Dial(t, p.Addr).Run("SET k v => +OK")
	assert.Equal(t, 1, strings.Count(p.Log(), "jemalloc-bg-thread"))
}

func TestOOMScoreFollowsTheSettingsAndTheRole(t *testing.T) {
	base, err := strconv.Atoi(strings.TrimSpace(contentOf("/proc/self/oom_score_adj")))
	if runtime.GOOS != "linux" || err != nil || base > 900 {
		t.Skip("there is no score to raise")
	}
	p := testkit.StartProcess(t, testkit.BuildServer(t), "--oom-score-adj", "relative", "--oom-score-adj-values", "10", "20", "30")
	c := testkit.Dial(t, p.Addr)
	expect := func(score int, after string) {
		t.Helper()
		c.Run(after)
		assert.Equal(t, fmt.Sprintln(score), contentOf("/proc/"+c.Info("process_id")+"/oom_score_adj"), after)
	}
	expect(base+10, `CONFIG GET oom-score-adj => ["oom-score-adj" "yes"]`)
	expect(base+20, fmt.Sprint("REPLICAOF 127.0.0.1 ", p.Port, " => +OK"))
	expect(base+10, "REPLICAOF NO ONE => +OK")
	expect(base+10, `CONFIG SET oom-score-adj-values "1 2 2001" => -ERR...`)
	expect(1000, `CONFIG SET oom-score-adj absolute oom-score-adj-values "2000 0 0" => +OK`)
	expect(base, "CONFIG SET oom-score-adj no => +OK")
}
