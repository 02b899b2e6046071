package aof

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"gyre/persist/disk"
)

// TornTail is the error for an AOF that is whole but for an unfinished command
// or transaction at its end, as a crash leaves.
type TornTail struct {
	Path         string
	Offset, Size int64 // where the tail starts and ends
}

func (t *TornTail) Error() string {
	return fmt.Sprintf("%q has a torn tail at offset %d: its last %d bytes are not a whole command or transaction",
		t.Path, t.Offset, t.Size-t.Offset)
}

// Cut moves the tail into a new file beside the AOF's, and returns its path.
func (t *TornTail) Cut(files disk.FS) (copyPath string, err error) { return t.cut(files, true) }

// cut keeps a copy if it must, or if the tail could be more than it seems: one
// damaged length makes all that follows it look like a single torn command.
func (t *TornTail) cut(files disk.FS, mustCopy bool) (copyPath string, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("cutting the torn tail of %q at offset %d: %w", t.Path, t.Offset, err)
		}
	}()
	f, err := files.OpenFile(t.Path, os.O_RDWR)
	if err != nil {
		return "", err
	}
	defer f.Close()
	if _, err := io.CopyN(io.Discard, f, t.Offset); err != nil {
		return "", err
	}
	const much = 4 << 10
	tail := bufio.NewReaderSize(f, much)
	head, err := tail.Peek(int(min(much, t.Size-t.Offset)))
	if err != nil {
		return "", err
	}
	if mustCopy || len(head) == much || bytes.Contains(head, []byte("\r\n*")) {
		if copyPath, err = t.keep(files, tail); err != nil {
			return "", err
		}
	}
	if info, err := f.Stat(); err != nil {
		return "", err
	} else if info.Size() != t.Size {
		return "", errors.New("the file has changed since it was read")
	}
	if err := f.Truncate(t.Offset); err != nil {
		return "", err
	}
	return copyPath, f.Sync()
}

// keep writes the tail, durably, under a name that no file has.
func (t *TornTail) keep(files disk.FS, tail io.Reader) (path string, err error) {
	var f disk.File
	for n := 1; ; n++ {
		path = fmt.Sprintf("%s.cut-%d", t.Path, n)
		if f, err = files.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL); err == nil {
			break
		} else if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
	defer f.Close()
	if _, err = io.Copy(f, tail); err == nil {
		err = f.Sync()
	}
	if err != nil {
		_ = files.Remove(path) // The AOF still has the bytes.
		return "", err
	}
	return path, disk.SyncPath(files, filepath.Dir(path))
}
