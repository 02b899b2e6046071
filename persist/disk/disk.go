// Package disk is the one way in which persistence reaches files, so that tests
// can fail any operation and cut the power. Any goroutine may use it, but most
// of it blocks.
package disk

import (
	"io"
	"io/fs"
	"os"
)

// FS is a file system.
type FS interface {
	// OpenFile is os.OpenFile. A folder is opened for reading, to be synced.
	OpenFile(path string, flag int) (File, error)
	Rename(from, to string) error
	Remove(path string) error
	Mkdir(path string) error
	ReadDir(path string) ([]fs.DirEntry, error)
	Stat(path string) (fs.FileInfo, error)
}

// File is an open file. One goroutine may sync it while another writes.
type File interface {
	io.ReadWriteCloser
	Stat() (fs.FileInfo, error)
	Truncate(size int64) error
	// Sync makes the contents durable. After a failure, what was written since
	// the last success may be lost even if a later call succeeds.
	Sync() error
}

// OS is the real file system.
type OS struct{}

// OpenFile implements FS.
func (OS) OpenFile(path string, flag int) (File, error) {
	f, err := os.OpenFile(path, flag, 0o666)
	if err != nil {
		return nil, err
	}
	return osFile{f}, nil
}

// Rename implements FS.
func (OS) Rename(from, to string) error { return os.Rename(from, to) }

// Remove implements FS.
func (OS) Remove(path string) error { return os.Remove(path) }

// Mkdir implements FS.
func (OS) Mkdir(path string) error { return os.Mkdir(path, 0o755) }

// ReadDir implements FS.
func (OS) ReadDir(path string) ([]fs.DirEntry, error) { return os.ReadDir(path) }

// Stat implements FS.
func (OS) Stat(path string) (fs.FileInfo, error) { return os.Stat(path) }

type osFile struct{ *os.File }

// SyncPath makes the names in a folder durable, or the contents of a file.
func SyncPath(files FS, path string) error {
	f, err := files.OpenFile(path, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer f.Close()
	return f.Sync()
}
