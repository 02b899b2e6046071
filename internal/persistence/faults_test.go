package persistence_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/internal/testkit/faultfs"
)

// scenario pushes 1, 2, 3 and so on to a list, between all the kinds of work on files.
type scenario struct {
	*rig
	mode string
	// meanwhile is called while the scenario waits for the server.
	meanwhile func()

	acknowledged, saved atomic.Int64 // lengths of the list
}

func (s *scenario) run() {
	writer := s.Dial()
	for step := range strings.FieldsSeq("push push SAVE push BGSAVE push idle BGREWRITEAOF push push push idle push " +
		"plain BGREWRITEAOF push push idle push") {
		switch length := s.acknowledged.Load(); step {
		case "idle":
			s.await(func() bool { return s.isIdle() && s.reports("aof_last_write_status:ok") })
		case "plain":
			s.Run("CONFIG SET aof-use-rdb-preamble no")
		case "push":
			writer.Send("RPUSH", "list", strconv.FormatInt(length+1, 10))
			s.await(func() bool { return writer.HasReply(time.Millisecond) })
			if reply := writer.Read(); !strings.HasPrefix(string(reply.Text), "MISCONF") {
				require.Equal(s.t, s.acknowledged.Add(1), reply.Int, "%s", reply.Text)
			}
		default:
			if s.Line(step) == "+OK" {
				s.saved.Store(length)
			}
		}
	}
}

// await moves the clock on, so that syncs and retries fall due.
func (s *scenario) await(done func() bool) {
	testkit.Await(s.t, "the scenario's next step", func() bool {
		s.meanwhile()
		s.Advance(5 * time.Second)
		s.Run("TIME")
		return done()
	})
}

// image is what a power loss left, with the least that it must hold.
type image struct {
	dir           string
	logged, saved int64
}

// capture takes seed 0 for the loss of all that is unsynced.
func (s *scenario) capture(files *faultfs.FS, dir string, seed uint64) (image, error) {
	im := image{dir: dir, saved: s.saved.Load()}
	if s.mode == "always" {
		im.logged = s.acknowledged.Load()
	}
	if seed == 0 {
		return im, files.PowerLoss(dir)
	}
	return im, files.PartialPowerLoss(dir, seed)
}

func (im image) check(t *testing.T) {
	t.Helper()
	r := startIn(t, im.dir)
	require.GreaterOrEqual(t, r.prefixLength(), im.saved, "the RDB file in %s", im.dir)
	r = r.restart(appendOnly("no")...)
	require.GreaterOrEqual(t, r.prefixLength(), im.logged, "the AOF in %s", im.dir)
	r.Close()
	r.Stop()
}

// prefixLength checks that the list has no gap and nothing twice.
func (r *rig) prefixLength() int64 {
	r.t.Helper()
	items := r.Do("LRANGE", "list", "0", "-1")
	for i, item := range items.Elems {
		require.Equal(r.t, strconv.Itoa(i+1), string(item.Text), "%s in %s", testkit.Format(items), r.Dir)
	}
	return int64(len(items.Elems))
}

func TestFailureOfEachOperation(t *testing.T) {
	for _, test := range []struct {
		mode    string
		lasting bool
		stride  int
	}{{"always", false, 1}, {"everysec", true, 1}, {"everysec", false, 5}, {"no", true, 5}} {
		t.Run(fmt.Sprintf("%s,lasting=%t", test.mode, test.lasting), func(t *testing.T) {
			t.Parallel()
			if testing.Short() {
				test.stride *= 7
			}
			operations := failOperation(t, test.mode, math.MaxInt, false)
			require.Greater(t, operations, 100)
			for n := 1; n <= operations && !t.Failed(); n += test.stride {
				t.Run(strconv.Itoa(n), func(t *testing.T) { failOperation(t, test.mode, n, test.lasting) })
			}
		})
	}
}

// failOperation runs the scenario with a failure of the n-th operation, or of all
// from it until Heal. It returns how many there were.
func failOperation(t *testing.T, mode string, n int, lasting bool) (operations int) {
	dir, s := t.TempDir(), &scenario{mode: mode}
	files := faultfs.New(t, dir)
	files.FailWhen(func(op faultfs.Op) bool {
		if op.Kind == faultfs.Remove {
			listed, _ := os.ReadFile(filepath.Join(dir, manifestFile)) // There may be none yet.
			assert.NotContains(t, string(listed), filepath.Base(op.Path), "a file that counts is being removed")
		}
		return op.N == n || lasting && op.N > n
	})
	healed := false
	heal := func() {
		if healed {
			return
		}
		healed = true
		im, err := s.capture(files, t.TempDir(), 0)
		require.NoError(t, err)
		im.check(t)
		files.Heal()
	}
	server := launch(t, files, dir, appendOnly(mode, "--save", "100000 1000")...)
	if err := server.Loaded(); err != nil {
		require.GreaterOrEqual(t, files.Count(), n, err)
		heal()
		server = server.Restart()
	}
	s.rig = attach(t, server, files)
	waits := 0
	s.meanwhile = func() {
		if files.Count() >= n {
			if waits++; waits == 3 { // so that retries and requests meet the failure too
				heal()
			}
		}
	}
	s.run()
	operations = files.Count()
	heal()
	s.await(func() bool { return s.Line("PING") == "+PONG" })
	s.Do("RPUSH", "list", strconv.FormatInt(s.acknowledged.Add(1), 10))
	assert.Equal(t, s.acknowledged.Load(), s.restart().prefixLength())
	assert.Equal(t, s.acknowledged.Load(), s.afterPowerLoss(appendOnly("no")...).prefixLength())
	return operations
}

func TestPowerLossAtEachOperation(t *testing.T) {
	seeds := uint64(4)
	if testing.Short() {
		seeds = 2
	}
	inEachMode(t, func(t *testing.T, mode string) {
		t.Parallel()
		dir, imageDir, s := t.TempDir(), t.TempDir(), &scenario{mode: mode, meanwhile: func() {}}
		files := faultfs.New(t, dir)
		var mu sync.Mutex
		var images []image
		files.FailWhen(func(op faultfs.Op) bool {
			mu.Lock()
			defer mu.Unlock()
			for i := range seeds {
				im, err := s.capture(files, filepath.Join(imageDir, fmt.Sprint(op.N, op.Kind, i)), i*uint64(op.N))
				assert.NoError(t, err)
				images = append(images, im)
			}
			return false
		})
		s.rig = attach(t, launch(t, files, dir, appendOnly(mode)...), files)
		s.run()
		s.restart().Stop()
		checked := map[string]bool{}
		for _, im := range images {
			if key := fmt.Sprint(contents(t, im.dir), im.logged, im.saved); !checked[key] {
				checked[key] = true
				im.check(t)
			}
		}
		assert.Greater(t, len(checked), 20)
	})
}

// No later rewrite hides the harm here, and no timing changes which operation fails.
func TestFailedRewriteLeavesTheOldFilesWhole(t *testing.T) {
	for n, reached := 1, true; reached; n++ {
		r := start(t, appendOnly("always")...)
		r.Run("RPUSH list 1")
		r = r.restart() // which waits for the clean-up after the first start
		r.Run("RPUSH list 2")
		failing := r.files.Count() + n
		r.files.FailNth(n)
		r.Run("BGREWRITEAOF")
		r.awaitIdle()
		r.Stop()
		reached = r.files.Count() >= failing
		r.files.Heal()
		r = r.restart()
		require.EqualValues(t, 2, r.prefixLength(), "operation %d", n)
		r.Stop()
	}
}

// The system may store a new file's bytes ahead of an older one's.
func TestNewIncrementWaitsUntilTheOldIsDurable(t *testing.T) {
	r := start(t, appendOnly("no")...)
	awaitManifest, releaseManifest := r.hold("manifest")
	r.Run("BGREWRITEAOF")
	awaitManifest()
	r.Run("RPUSH list 1")
	await, release := r.hold("1.incr")
	releaseManifest()
	await()
	writer := r.send("RPUSH", "list", "2")
	for seed := range uint64(30) {
		im := image{dir: t.TempDir()}
		require.NoError(t, r.files.PartialPowerLoss(im.dir, seed))
		im.check(t)
	}
	release()
	writer.Run("=> 2")
}

// A process that is killed leaves files that are whole only in the system's cache.
func TestStartUpMakesWhatItLoadsDurable(t *testing.T) {
	old := start(t, appendOnly("no")...)
	old.fail(faultfs.Write, "base")
	old.Run("RPUSH list 1\nBGREWRITEAOF")
	old.awaitIdle()
	old.Stop()

	dir := t.TempDir()
	files := faultfs.New(t, dir)
	require.NoError(t, files.Mkdir(filepath.Join(dir, "appendonlydir")))
	for name, data := range contents(t, old.Dir) {
		f, err := files.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE)
		require.NoError(t, err)
		_, err = f.Write([]byte(data))
		require.NoError(t, err)
		require.NoError(t, f.Close())
	}
	r := attach(t, launch(t, files, dir, appendOnly("always")...), files)
	r.Run("RPUSH list 2")
	assert.EqualValues(t, 2, r.afterPowerLoss(appendOnly("no")...).prefixLength())
}

// A sync that succeeds behind one that failed would store data after a hole.
func TestFileIsNeverSyncedAfterAFailedSync(t *testing.T) {
	r := start(t, appendOnly("everysec")...)
	await, release := r.hold("1.incr")
	r.Run("RPUSH list 1")
	await()
	r.Run("RPUSH list 2\nBGREWRITEAOF")
	var failed atomic.Bool
	r.files.FailWhen(func(op faultfs.Op) bool { return op.Kind == faultfs.Sync && !failed.Swap(true) })
	release()
	r.AwaitInfo("aof_last_bgrewrite_status", "err")
	assert.Zero(t, r.afterPowerLoss(appendOnly("no")...).prefixLength())
}
