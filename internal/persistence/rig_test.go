package persistence_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/internal/testkit/faultfs"
)

const (
	firstIncrement = "appendonlydir/appendonly.aof.1.incr.aof"
	manifestFile   = "appendonlydir/appendonly.aof.manifest"
)

// rig is a server with a frozen clock on a file system that can fail, and a client of it.
type rig struct {
	*servertest.Server
	*testkit.Client
	t     *testing.T
	files *faultfs.FS
}

func start(t *testing.T, args ...string) *rig {
	t.Helper()
	return startIn(t, t.TempDir(), args...)
}

func startIn(t *testing.T, dir string, args ...string) *rig {
	t.Helper()
	files := faultfs.New(t, dir)
	return attach(t, launch(t, files, dir, args...), files)
}

// launch listens on a Unix socket: the tests make enough connections to run out of ports.
func launch(t *testing.T, files *faultfs.FS, dir string, args ...string) *servertest.Server {
	t.Helper()
	sockets, err := os.MkdirTemp("", "gyre") //nolint:usetesting // The names of t.TempDir can be too long for a socket.
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, os.RemoveAll(sockets)) })
	args = append([]string{"--dir", dir, "--port", "0", "--unixsocket", filepath.Join(sockets, "s")}, args...)
	return servertest.StartWith(t, servertest.Options{Frozen: true, Files: files}, args...)
}

func attach(t *testing.T, s *servertest.Server, files *faultfs.FS) *rig {
	t.Helper()
	require.NoError(t, s.Loaded())
	return &rig{s, s.Dial(), t, files}
}

func appendOnly(mode string, args ...string) []string {
	return append([]string{"--appendonly", "yes", "--appendfsync", mode}, args...)
}

func inEachMode(t *testing.T, test func(t *testing.T, mode string)) {
	for _, mode := range []string{"always", "everysec", "no"} {
		t.Run(mode, func(t *testing.T) { test(t, mode) })
	}
}

func (r *rig) restart(args ...string) *rig {
	r.t.Helper()
	r.Close()
	return attach(r.t, r.Restart(args...), r.files)
}

// afterPowerLoss starts another server on what is durable now.
func (r *rig) afterPowerLoss(args ...string) *rig {
	r.t.Helper()
	image := r.t.TempDir()
	require.NoError(r.t, r.files.PowerLoss(image))
	return startIn(r.t, image, args...)
}

// hold stalls the syncs of the files whose paths contain a text.
func (r *rig) hold(name string) (await, release func()) {
	held, release := r.files.HoldSync(func(op faultfs.Op) bool { return strings.Contains(op.Path[len(r.Dir):], name) })
	r.t.Cleanup(release)
	return func() {
		r.t.Helper()
		select {
		case <-held:
		case <-time.After(10 * time.Second):
			require.FailNow(r.t, "no sync of "+name)
		}
	}, release
}

// fail fails one kind of operation on the files whose paths contain a text.
func (r *rig) fail(kind faultfs.Kind, name string) {
	r.files.FailWhen(func(op faultfs.Op) bool { return op.Kind == kind && strings.Contains(op.Path[len(r.Dir):], name) })
}

// awaitIdle waits until no snapshot or rewrite is under way or scheduled.
func (r *rig) awaitIdle() {
	r.t.Helper()
	r.Line("PING") // Whatever is due starts at the end of a turn.
	testkit.Await(r.t, "the background work to end", r.isIdle)
}

func (r *rig) isIdle() bool {
	return r.reports("rdb_bgsave_in_progress:0", "aof_rewrite_in_progress:0", "aof_rewrite_scheduled:0")
}

func (r *rig) reports(lines ...string) bool {
	info := strings.Fields(string(r.Do("INFO", "persistence").Text))
	return !slices.ContainsFunc(lines, func(line string) bool { return !slices.Contains(info, line) })
}

func (r *rig) expectInfo(lines ...string) {
	r.t.Helper()
	assert.Subset(r.t, strings.Fields(string(r.Do("INFO", "persistence").Text)), lines)
}

func (r *rig) number(field string) int {
	r.t.Helper()
	n, err := strconv.Atoi(r.Info(field))
	require.NoError(r.t, err)
	return n
}

// send has a new client send a request, and returns once the server has run it.
func (r *rig) send(args ...string) *testkit.Client {
	r.t.Helper()
	c := r.Dial()
	id := strconv.FormatInt(c.Do("CLIENT", "ID").Int, 10)
	c.Send(args...)
	testkit.Await(r.t, args[0]+" to run", func() bool {
		return strings.Contains(r.Line("CLIENT LIST ID "+id), "cmd="+strings.ToLower(args[0]))
	})
	return c
}

func expectSilence(t *testing.T, clients ...*testkit.Client) {
	t.Helper()
	for i, c := range clients {
		require.False(t, c.HasReply(5*time.Millisecond), "client %d has a reply", i)
	}
}

func (r *rig) file(name string) string {
	r.t.Helper()
	data, err := os.ReadFile(filepath.Join(r.Dir, name))
	require.NoError(r.t, err)
	return string(data)
}

// contents returns every file under a folder, by its relative name.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}
