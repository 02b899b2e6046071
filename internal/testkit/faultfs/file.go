package faultfs

import (
	"bytes"
	"cmp"
	"io"
	"io/fs"
	"os"
)

type file struct {
	fs      *FS
	backing *os.File
	node    *node
}

func (f *file) begin(kind Kind) error { return f.fs.begin(kind, f.backing.Name()) }

func (f *file) Read(b []byte) (int, error) {
	if err := f.begin(Read); err != nil {
		return 0, err
	}
	return f.backing.Read(b)
}

func (f *file) Write(b []byte) (int, error) {
	failure := f.begin(Write)
	if failure != nil {
		b = b[:len(b)/2]
	}
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	n, err := f.backing.Write(b)
	if n > 0 {
		end, err := f.backing.Seek(0, io.SeekCurrent)
		if err != nil {
			return n, err
		}
		f.fs.edit(f.node, edit{end: int(end), data: bytes.Clone(b[:n])})
	}
	return n, cmp.Or(failure, err)
}

func (f *file) Truncate(size int64) error {
	if err := f.begin(Truncate); err != nil {
		return err
	}
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	err := f.backing.Truncate(size)
	if err == nil {
		f.fs.edit(f.node, edit{end: int(size), isCut: true})
	}
	return err
}

// Sync changes only the model. The real disk need not be waited for.
func (f *file) Sync() error {
	if _, err := f.backing.Stat(); err != nil {
		return err // It is closed.
	}
	f.fs.mu.Lock()
	started := f.fs.clock
	f.fs.mu.Unlock()
	failure := f.begin(Sync)
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	if failure != nil {
		f.node.loseWrites(started)
	} else {
		f.fs.sync(f.node, started)
	}
	return failure
}

func (f *file) Stat() (fs.FileInfo, error) {
	if err := f.begin(Stat); err != nil {
		return nil, err
	}
	return f.backing.Stat()
}

func (f *file) Close() error { return cmp.Or(f.begin(Close), f.backing.Close()) }
