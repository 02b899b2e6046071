package disk

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Replace gives a path new contents, durably and in one step: it fills a
// temporary file beside it, syncs that, renames it and syncs the folder. After
// a failure or a crash the path has its old contents or the new ones, whole.
func Replace(files FS, path string, fill func(File) error) error {
	folder := filepath.Dir(path)
	temp := filepath.Join(folder, fmt.Sprintf("temp-%d-%s", os.Getpid(), filepath.Base(path)))
	f, err := files.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	if err = fill(f); err == nil {
		err = f.Sync()
	}
	if closed := f.Close(); err == nil {
		err = closed
	}
	if err == nil {
		err = files.Rename(temp, path)
	}
	if err != nil {
		_ = files.Remove(temp) // It is only litter.
		return err
	}
	return SyncPath(files, folder)
}

// Steadily returns a writer to a new file that has the system start on each few
// megabytes at once. The final Sync then has no burst to send to the disk, in
// front of the syncs that clients are waiting for.
func Steadily(f File) io.Writer {
	if w, ok := f.(writebacker); ok {
		return &steadyWriter{file: w}
	}
	return f
}

type writebacker interface {
	io.Writer
	startWriteback(offset, length int64)
}

type steadyWriter struct {
	file             writebacker
	started, written int64
}

func (w *steadyWriter) Write(b []byte) (int, error) {
	const step = 4 << 20
	n, err := w.file.Write(b)
	if w.written += int64(n); w.written-w.started >= step {
		w.file.startWriteback(w.started, w.written-w.started)
		w.started = w.written
	}
	return n, err
}
