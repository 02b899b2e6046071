package aof

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit/faultfs"
	"gyre/persist/disk"
)

// fileTree is the contents of files, by their paths within a data folder.
type fileTree map[string]string

const (
	// oneKeyRDB holds k = v, and has no checksum.
	oneKeyRDB    = "REDIS0010\xfe\x00\x00\x01k\x01v\xff\x00\x00\x00\x00\x00\x00\x00\x00"
	tornCommand  = "*2\r\n$3\r\nDE"
	threeParts   = "file a.1.base.rdb seq 1 type b\nfile gone seq 1 type h\nfile a.2.incr.aof seq 2 type i\nfile a.3.incr.aof seq 3 type i\n"
	singleAsBase = "file a seq 1 type b\n"
)

func folderWith(base, first, second string) fileTree {
	return fileTree{"d/a.manifest": threeParts, "d/a.1.base.rdb": base, "d/a.2.incr.aof": first, "d/a.3.incr.aof": second}
}

func (files fileTree) create(t *testing.T) (dir string) {
	dir = t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

func filesIn(t *testing.T, dir string) fileTree {
	files := fileTree{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			var data []byte
			data, err = os.ReadFile(filepath.Join(dir, name))
			files[name] = string(data)
		}
		return err
	}))
	return files
}

type loadResult struct {
	Loaded
	ran      recorder
	keys     int
	warnings []string
	err      error
}

func loadFrom(files disk.FS, dir string, o LoadOptions) (r loadResult) {
	ks := newScratch()
	defer ks.Close()
	o.Run, o.Warn = r.ran.run, func(text string) { r.warnings = append(r.warnings, text) }
	r.Loaded, r.err = Folder{Files: files, Dir: dir, DirName: "d", Name: "a"}.Load(ks, o)
	r.keys = ks.DB(0).Len()
	return r
}

func loadCutting(dir string) loadResult {
	return loadFrom(disk.OS{}, dir, LoadOptions{CutTornTail: true})
}

func TestLoadReplaysBaseThenIncrements(t *testing.T) {
	first, second := encoded("SELECT 3", "SET a 1"), encoded("MULTI", "INCR a", "EXEC")
	var total, done int64
	r := loadFrom(disk.OS{}, folderWith(oneKeyRDB, first, second).create(t), LoadOptions{
		Start:    func(n int64) { total = n },
		Progress: func(n int64) error { done = n; return nil },
	})
	size := int64(len(oneKeyRDB + first + second))
	assert.Equal(t, loadResult{
		Loaded: Loaded{Found: true, Size: size, BaseSize: int64(len(oneKeyRDB))},
		ran:    recorder{"SELECT 0", "SELECT 0", "SELECT 3", "SET a 1", "SELECT 0", "INCR a"},
		keys:   1,
	}, r)
	assert.Equal(t, []int64{size, size}, []int64{total, done})
}

func TestProgressEndsALoadWithItsOwnError(t *testing.T) {
	stop := errors.New("shutting down")
	for _, text := range []string{oneKeyRDB, encoded("SET a 1") + tornCommand} {
		files := fileTree{"a": text}
		dir := files.create(t)
		r := loadFrom(disk.OS{}, dir, LoadOptions{CutTornTail: true, Progress: func(int64) error { return stop }})
		assert.Same(t, stop, r.err)
		assert.Equal(t, files, filesIn(t, dir))
	}
}

func TestLoadFindsNothing(t *testing.T) {
	for _, files := range []fileTree{{}, {"d/b.1.incr.aof": "x"}, {"d/temp-a.new": "", "d/a.1.base.rdb": "RED"}} {
		assert.Equal(t, loadResult{}, loadCutting(files.create(t)))
	}
}

func TestDamageChangesNothing(t *testing.T) {
	set := encoded("SET a 1")
	missing := folderWith(oneKeyRDB, tornCommand, "")
	delete(missing, "d/a.3.incr.aof")
	for want, files := range map[string]fileTree{
		`a.2.incr.aof" is damaged at offset 27: the file ends`: folderWith(oneKeyRDB, set+tornCommand, set),
		`a.3.incr.aof" is damaged at offset 27: unknown`:       folderWith(oneKeyRDB, set, set+encoded("BAD")+tornCommand),
		`a.1.base.rdb" cannot be loaded: at offset 11`:         folderWith(oneKeyRDB[:14], "", ""),
		`a.1.base.rdb" cannot be loaded: at offset 0: unexp`:   folderWith("", "", ""),
		`a.1.base.rdb" cannot be loaded: at offset 0: this is`: folderWith(strings.Repeat("\x00", 20), "", ""),
		`a.3.incr.aof: no such file`:                           missing,

		`a" is damaged at offset 25: expected '*'`: {"a": oneKeyRDB + "junk"},
		`a.manifest": line 1`:                      {"d/a.manifest": "junk\n", "a": set},
		`a.1.incr.aof" is there but`:               {"d/a.1.incr.aof": set, "a": set},
		`d/a" is there but`:                        {"d/a": set, "d/temp-a.new": ""},
		`d/a: no such file`:                        {"d/a.manifest": singleAsBase},
	} {
		dir := files.create(t)
		assert.ErrorContains(t, loadCutting(dir).err, want)
		assert.Equal(t, files, filesIn(t, dir), want)
	}
}

func TestTornTailIsCutDurablyOrRefused(t *testing.T) {
	set := encoded("SET a 1")
	for tail, isKept := range map[string]bool{
		tornCommand:                        false,
		tornCommand + "\x00\x00":           false,
		encoded("MULTI", "DEL a"):          true,
		"*1\r\n$900\r\nPING\r\n" + set:     true,
		strings.Repeat("\x00", 2*readSize): true,
	} {
		before := folderWith(oneKeyRDB, set+tail, "")
		dir := before.create(t)
		assert.ErrorContains(t, loadFrom(disk.OS{}, dir, LoadOptions{}).err, `a.2.incr.aof" has a torn tail at offset 27`)
		assert.Equal(t, before, filesIn(t, dir))

		files, after := faultfs.New(t, dir), t.TempDir()
		r := loadFrom(files, dir, LoadOptions{CutTornTail: true})
		require.NoError(t, r.err)
		assert.Equal(t, recorder{"SELECT 0", "SELECT 0", "SET a 1"}, r.ran)
		assert.EqualValues(t, len(oneKeyRDB+set), r.Size)
		require.Len(t, r.warnings, 1)
		assert.Equal(t, isKept, strings.Contains(r.warnings[0], "a.2.incr.aof.cut-1"))

		want := folderWith(oneKeyRDB, set, "")
		if isKept {
			want["d/a.2.incr.aof.cut-1"] = tail
		}
		require.NoError(t, files.PowerLoss(after))
		assert.Equal(t, want, filesIn(t, after))
	}
}

func TestSingleFileMovesIntoTheFolder(t *testing.T) {
	for keys, text := range []string{encoded("SET a 1"), oneKeyRDB + encoded("SET a 1")} {
		for _, files := range []fileTree{{"a": text}, {"a": text + tornCommand}, {"a": text, "d/a.manifest": singleAsBase}} {
			dir := files.create(t)
			r := loadCutting(dir)
			require.NoError(t, r.err)
			assert.Equal(t, Loaded{Found: true, Size: int64(len(text)), BaseSize: int64(len(text))}, r.Loaded)
			assert.Equal(t, recorder{"SELECT 0", "SET a 1"}, r.ran)
			assert.Equal(t, keys, r.keys)
			assert.Equal(t, fileTree{"d/a": text, "d/a.manifest": singleAsBase}, filesIn(t, dir))
		}
	}
}

func TestFolderOverrulesASingleFile(t *testing.T) {
	files := fileTree{"a": encoded("SET old 1"), "d/a": encoded("SET new 1"), "d/a.manifest": singleAsBase}
	dir := files.create(t)
	assert.Equal(t, recorder{"SELECT 0", "SET new 1"}, loadCutting(dir).ran)
	assert.Equal(t, files, filesIn(t, dir))
}

func TestNoFailureOrPowerLossInALoadLosesData(t *testing.T) {
	whole, tail := oneKeyRDB+encoded("SET a 1"), encoded("MULTI", "DEL a")
	recovers := func(dir, when string) {
		r := loadCutting(dir)
		require.NoError(t, r.err, when)
		files := filesIn(t, dir)
		require.Equal(t, whole, files["d/a"], when)
		maps.DeleteFunc(files, func(_, text string) bool { return text != tail })
		require.NotEmpty(t, files, "the tail has no copy %s", when)
	}
	for n := 1; ; n++ {
		dir := fileTree{"a": whole + tail}.create(t)
		files := faultfs.New(t, dir)
		files.FailNth(n)
		r := loadFrom(files, dir, LoadOptions{CutTornTail: true})
		if r.err != nil {
			require.True(t, errors.Is(r.err, syscall.EIO) || errors.Is(r.err, syscall.ENOSPC), r.err)
		}
		for seed := range uint64(4) {
			after := t.TempDir()
			require.NoError(t, files.PartialPowerLoss(after, seed))
			recovers(after, fmt.Sprintf("after failure %d and power loss %d", n, seed))
		}
		recovers(dir, fmt.Sprintf("after failure %d", n))
		if files.Count() < n {
			require.NoError(t, r.err)
			return
		}
	}
}
