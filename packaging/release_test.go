//go:build release && linux

// These tests run the release command, and use what it makes away from the checkout.
package packaging_test

import (
	"debug/elf"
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

	"gyre/internal/testkit"
	"gyre/internal/version"
)

func TestRelease(t *testing.T) {
	dist := t.TempDir()
	run(t, ".", "./release", dist)
	assert.Equal(t, 4, strings.Count(run(t, dist, "sha256sum", "--check", "SHA256SUMS"), ": OK\n"))

	for arch, machine := range map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64} {
		t.Run(arch, func(t *testing.T) {
			name, dir := "gyre-"+version.Gyre+"-linux-"+arch, t.TempDir()
			run(t, dir, "tar", "-xf", filepath.Join(dist, name+".tar.gz"))
			archive := filepath.Join(dir, name)

			deb, root := filepath.Join(dist, "gyre_"+version.Gyre+"_"+arch+".deb"), t.TempDir()
			assert.Equal(t, arch+"\n", run(t, dist, "dpkg-deb", "--field", deb, "Architecture"))
			run(t, dist, "dpkg-deb", "--extract", deb, root)

			for _, program := range []string{"/bin/gyre-server", "/bin/gyre-cli"} {
				assertStatic(t, archive+program, machine)
				assertStatic(t, root+"/usr"+program, machine)
			}
			for _, folder := range []string{archive, root + "/usr/share/doc/gyre"} {
				assert.Regexp(t, `(?s)==== Go go1.*Redistribution.*==== github.com/tidwall/evio .*Permission is hereby granted`,
					readFile(t, folder+"/THIRD-PARTY-NOTICES"))
			}
			if arch == runtime.GOARCH {
				assertServes(t, testkit.StartProcess(t, archive+"/bin/gyre-server"), archive+"/bin/gyre-cli")
				t.Run("unit", func(t *testing.T) { testUnit(t, root) })
				t.Run("drop-in", func(t *testing.T) { testDropIn(t, root) })
			}
		})
	}
}

func TestGoInstallFromAClone(t *testing.T) {
	checkout, err := filepath.Abs("..")
	require.NoError(t, err)
	clone, bin := t.TempDir(), t.TempDir()
	run(t, clone, "git", "clone", "--quiet", "--depth", "1", "file://"+checkout, ".")
	run(t, clone, "env", "GOBIN="+bin, "go", "install", "./cmd/...")
	require.NoError(t, os.RemoveAll(clone))
	assertServes(t, testkit.StartProcess(t, bin+"/gyre-server"), bin+"/gyre-cli")
}

// testUnit plays systemd's part: it runs the unit's command, waits to be notified, and stops it.
func testUnit(t *testing.T, root string) {
	relocate := strings.NewReplacer("=/usr/bin/", "="+root+"/usr/bin/", " /etc/gyre/", " "+root+"/etc/gyre/", " /var/", " "+root+"/var/")
	unit, data := root+"/lib/systemd/system/gyre-server.service", root+"/var/lib/gyre"
	for _, path := range []string{unit, root + "/etc/gyre/gyre.conf"} {
		require.NoError(t, os.WriteFile(path, []byte(relocate.Replace(readFile(t, path))), 0o644))
	}
	require.NoError(t, os.MkdirAll(data, 0o750))
	verifyUnit(t, unit)

	socket := &net.UnixAddr{Net: "unixgram", Name: filepath.Join(t.TempDir(), "n")}
	notices, err := net.ListenUnixgram(socket.Net, socket)
	require.NoError(t, err)
	defer notices.Close()
	t.Setenv("NOTIFY_SOCKET", socket.Name)

	_, rest, _ := strings.Cut(readFile(t, unit), "\nExecStart=")
	line, _, _ := strings.Cut(rest, "\n")
	command := strings.Fields(line)
	p := testkit.StartProcess(t, command[0], append(command[1:], "--dir", data)...)
	require.NoError(t, notices.SetReadDeadline(time.Now().Add(10*time.Second)))
	for notice := make([]byte, 1024); !strings.Contains(string(notice), "READY=1"); {
		_, err := notices.Read(notice)
		require.NoError(t, err)
	}
	assertServes(t, p, root+"/usr/bin/gyre-cli")
	assert.FileExists(t, data+"/dump.rdb")
}

// testDropIn lays the drop-in over the unit of Debian's own redis-server package.
func testDropIn(t *testing.T, root string) {
	unit := filepath.Join(t.TempDir(), "redis-server.service")
	dropIn := strings.ReplaceAll(readFile(t, root+"/usr/share/gyre/redis-server-drop-in.conf"), "=/usr/bin/", "="+root+"/usr/bin/")
	require.NoError(t, os.WriteFile(unit, []byte(readFile(t, "/lib/systemd/system/redis-server.service")), 0o644))
	require.NoError(t, os.Mkdir(unit+".d", 0o755))
	require.NoError(t, os.WriteFile(unit+".d/gyre.conf", []byte(dropIn), 0o644))
	verifyUnit(t, unit)
}

func verifyUnit(t *testing.T, path string) {
	t.Helper()
	// A misspelt setting is reported, but does not change the exit code.
	assert.NotContains(t, run(t, ".", "systemd-analyze", "verify", "--man=no", path), filepath.Base(path))
}

// assertServes writes with Redis' client, reads with Gyre's, and stops the server.
func assertServes(t *testing.T, p *testkit.Process, gyreCLI string) {
	t.Helper()
	port := strconv.Itoa(p.Port)
	assert.Equal(t, "OK\n", run(t, "/", "redis-cli", "-p", port, "set", "greeting", "hello"))
	assert.Equal(t, "hello\n", run(t, "/", gyreCLI, "-p", port, "get", "greeting"))
	p.Signal(syscall.SIGTERM)
	assert.Zero(t, p.Wait(), p.Log())
}

func assertStatic(t *testing.T, path string, machine elf.Machine) {
	t.Helper()
	file, err := elf.Open(path)
	require.NoError(t, err)
	defer file.Close()
	assert.Equal(t, machine, file.Machine, path)
	assert.Nil(t, file.Section(".interp"), path)
}

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s %v\n%s", program, args, output)
	return string(output)
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}
