package disk

import (
	"errors"
	"io/fs"

	"golang.org/x/sys/unix"
)

// Sync skips the metadata that reading the file back does not need.
func (f osFile) Sync() error {
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return f.syncFolder()
	}
	err := unix.Fdatasync(int(f.Fd()))
	for errors.Is(err, unix.EINTR) {
		err = unix.Fdatasync(int(f.Fd()))
	}
	if err != nil {
		return &fs.PathError{Op: "sync", Path: f.Name(), Err: err}
	}
	return nil
}

func (f osFile) syncFolder() error {
	// Some file systems cannot sync a folder, and do not need to.
	if err := f.File.Sync(); !errors.Is(err, unix.EINVAL) {
		return err
	}
	return nil
}

func (f osFile) startWriteback(offset, length int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE) // Sync reports any failure.
}
