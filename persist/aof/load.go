package aof

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"gyre/keyspace"
	"gyre/persist/disk"
	"gyre/persist/rdb"
)

// LoadOptions say how to load an AOF. Any of the functions may be nil.
type LoadOptions struct {
	// RDB applies to a base or a preamble in that format.
	RDB rdb.LoadOptions
	// Run runs a command, whose arguments are valid only for the call. It sees
	// SELECT 0 at the start of each file, and a transaction's commands, without
	// MULTI and EXEC, once all have been read. An error counts as damage.
	Run func(args [][]byte) error
	// CutTornTail is the setting aof-load-truncated.
	CutTornTail bool
	// Start is called once, if there is an AOF, before any of it is read.
	Start func(totalBytes int64)
	// Progress is called as the files are read. Its error ends the load.
	Progress func(doneBytes int64) error
	// Warn is told of each change to the files.
	Warn func(string)
}

// Loaded describes an AOF as it is after loading.
type Loaded struct {
	Found          bool
	Size, BaseSize int64 // of all its files, and of the base alone
}

// Load replays the AOF, if there is one. Once all of it has been read, it cuts a
// torn tail, and moves the single file of a Redis before 7 into the folder.
// Damage leaves the files as they are, and a part of the data in the keyspace.
func (f Folder) Load(ks *keyspace.Keyspace, o LoadOptions) (Loaded, error) {
	found, err := f.survey()
	if err != nil || len(found.files) == 0 {
		return Loaded{}, err
	}
	if o.Start != nil {
		o.Start(found.size())
	}
	l := loader{LoadOptions: o, files: f.Files, ks: ks}
	err = l.readAll(found.files)
	if torn, ok := errors.AsType[*TornTail](err); ok {
		err = l.mend(torn, found.files)
	}
	if err != nil {
		return Loaded{}, err
	}
	if found.isSingle {
		if err := f.adoptSingle(); err != nil {
			return Loaded{}, fmt.Errorf("moving %q into %q: %w", f.singlePath(), f.folder(), err)
		}
		l.warn(fmt.Sprintf("Moved %q into %q, where Redis 7 and later keep it", f.singlePath(), f.folder()))
	}
	loaded := Loaded{Found: true, Size: found.size()}
	if found.hasBase {
		loaded.BaseSize = found.files[0].size
	}
	return loaded, nil
}

// loader reads files in turn. It is itself the reader of the current one, so
// that it can report progress and tell a failure to read from damage.
type loader struct {
	LoadOptions
	files disk.FS
	ks    *keyspace.Keyspace

	current io.Reader
	done    int64
	failure error
}

func (l *loader) Read(b []byte) (int, error) {
	if l.failure != nil {
		return 0, l.failure
	}
	n, err := l.current.Read(b[:min(len(b), readSize)])
	l.done += int64(n)
	if err == nil && l.Progress != nil {
		err = l.Progress(l.done)
	}
	if !errors.Is(err, io.EOF) {
		l.failure = err
	}
	return n, err
}

// readAll returns a *TornTail only if that is all that is wrong.
func (l *loader) readAll(files []sizedFile) error {
	for i, file := range files {
		if err := l.read(file, allEmpty(files[i+1:])); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) read(file sizedFile, isLast bool) error {
	f, err := l.files.OpenFile(file.path, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer f.Close()
	l.current = io.LimitReader(f, file.size)
	err = l.decode(file, isLast)
	if l.failure != nil {
		return l.failure
	}
	return err
}

func (l *loader) decode(file sizedFile, isLast bool) error {
	buffered := bufio.NewReader(l)
	head, _ := buffered.Peek(len("VALKEY")) // A failure is kept in l.
	src, offset := io.Reader(buffered), int64(0)
	if startsWithRDB(file.path, head) {
		snapshot, err := rdb.Load(src, l.ks, l.RDB)
		if err != nil {
			return fmt.Errorf("%q cannot be loaded: %w", file.path, err)
		}
		src, offset = snapshot.Rest, snapshot.Size
	}
	run := l.Run
	if run == nil {
		run = func([][]byte) error { return nil }
	}
	err := run([][]byte{[]byte("SELECT"), []byte("0")})
	if err == nil {
		offset, err = replay(src, offset, file.size, run)
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, errTorn) && isLast:
		return &TornTail{Path: file.path, Offset: offset, Size: file.size}
	case errors.Is(err, errTorn):
		err = fmt.Errorf("%w, and is not the last", err)
	}
	return fmt.Errorf("%q is damaged at offset %d: %w", file.path, offset, err)
}

// startsWithRDB goes by the name only if the first bytes are neither an RDB's
// nor a command's, so that an emptied or zeroed snapshot is not taken for a tail.
func startsWithRDB(path string, head []byte) bool {
	starts := func(text string) bool { return bytes.HasPrefix(head, []byte(text)) }
	return starts("REDIS") || starts("VALKEY") || strings.HasSuffix(path, ".rdb") && !starts("*") && !starts("#")
}

// mend cuts a torn tail, if it may, and notes the file's new size.
func (l *loader) mend(torn *TornTail, files []sizedFile) error {
	if !l.CutTornTail {
		return fmt.Errorf("%w; set aof-load-truncated to yes, or cut it with gyre-server check --fix", torn)
	}
	copyPath, err := torn.cut(l.files, false)
	if err != nil {
		return err
	}
	warning := fmt.Sprintf("%v; they have been cut", torn)
	if copyPath != "" {
		warning += fmt.Sprintf(". In case a damaged length hides whole commands among them, they are kept in %q", copyPath)
	}
	l.warn(warning)
	for i := range files {
		if files[i].path == torn.Path {
			files[i].size = torn.Offset
		}
	}
	return nil
}

func (l *loader) warn(text string) {
	if l.Warn != nil {
		l.Warn(text)
	}
}
