package faultfs

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"gyre/persist/disk"
)

// place is a name in a folder. The top folder's own place has no folder.
type place struct {
	folder *node
	name   string
}

func (f *FS) locate(path string) (p place, n *node, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return p, nil, err
	}
	within, err := filepath.Rel(f.root, path)
	if err != nil || !filepath.IsLocal(within) {
		return p, nil, fmt.Errorf("faultfs: %q is outside %q", path, f.root)
	}
	if n = f.top; within == "." {
		return p, n, nil
	}
	for name := range strings.SplitSeq(within, string(filepath.Separator)) {
		if n == nil {
			return p, nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
		}
		p, n = place{n, name}, n.names[name]
	}
	return p, n, nil
}

// at does an operation on a path, which names n or nothing, while no other runs.
func (f *FS) at(kind Kind, path string, do func(p place, n *node) error) error {
	if err := f.begin(kind, path); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	p, n, err := f.locate(path)
	if err != nil {
		return err
	}
	return do(p, n)
}

// OpenFile implements disk.FS.
func (f *FS) OpenFile(path string, flag int) (opened disk.File, err error) {
	err = f.at(Open, path, func(p place, n *node) error {
		backing, err := os.OpenFile(path, flag, 0o666)
		if err != nil {
			return err
		}
		if n == nil {
			if n, err = scan(path); err != nil {
				backing.Close()
				return err
			}
			f.relink(link{p, n})
		}
		if flag&os.O_TRUNC != 0 {
			f.edit(n, edit{isCut: true})
		}
		opened = &file{fs: f, backing: backing, node: n}
		return nil
	})
	return opened, err
}

// Rename implements disk.FS.
func (f *FS) Rename(from, to string) error {
	return f.at(Rename, to, func(target place, _ *node) error {
		source, n, err := f.locate(from)
		if err == nil {
			err = os.Rename(from, to)
		}
		if err == nil && source != target {
			f.relink(link{source, nil}, link{target, n})
		}
		return err
	})
}

// Remove implements disk.FS.
func (f *FS) Remove(path string) error {
	return f.at(Remove, path, func(p place, _ *node) error {
		err := os.Remove(path)
		if err == nil {
			f.relink(link{p, nil})
		}
		return err
	})
}

// Mkdir implements disk.FS.
func (f *FS) Mkdir(path string) error {
	return f.at(Mkdir, path, func(p place, _ *node) error {
		err := os.Mkdir(path, 0o755)
		if err == nil {
			f.relink(link{p, newFolder()})
		}
		return err
	})
}

// ReadDir implements disk.FS.
func (f *FS) ReadDir(path string) ([]fs.DirEntry, error) {
	if err := f.begin(ReadDir, path); err != nil {
		return nil, err
	}
	return os.ReadDir(path)
}

// Stat implements disk.FS.
func (f *FS) Stat(path string) (fs.FileInfo, error) {
	if err := f.begin(Stat, path); err != nil {
		return nil, err
	}
	return os.Stat(path)
}
