package config

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"gyre/persist/disk"
)

const maxLinks = 40

// EditFile replaces a file, or what it links to, with what edit makes of its
// content. A file that is missing is empty, and only its owner may read the new one.
func EditFile(path string, edit func(content []byte) ([]byte, error)) error {
	path, err := followLinks(path)
	if err != nil {
		return err
	}
	old, content, err := readRegular(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if content, err = edit(content); err != nil {
		return err
	}
	return disk.Replace(privateFiles{}, path, func(f disk.File) error {
		if old != nil {
			if err := copyAccess(f.(*os.File), old); err != nil {
				return err
			}
		}
		_, err := f.Write(content)
		return err
	})
}

// followLinks differs from filepath.EvalSymlinks in that the file need not exist.
func followLinks(path string) (string, error) {
	for range maxLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder)
		if err != nil {
			return "", err
		}
		resolved := filepath.Join(folder, name)
		if info, _ := os.Lstat(resolved); info == nil || info.Mode()&fs.ModeSymlink == 0 {
			return resolved, nil
		}
		if path, err = os.Readlink(resolved); err != nil {
			return "", err
		}
		if !filepath.IsAbs(path) {
			path = folder + "/" + path // Join would cancel a ".." against a link before it.
		}
	}
	return "", &fs.PathError{Op: "open", Path: path, Err: syscall.ELOOP}
}

// readRegular refuses a pipe or a device, which a server can start from but must
// neither wait for nor replace.
func readRegular(path string) (fs.FileInfo, []byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, nil, err
	}
	if !info.Mode().IsRegular() && !info.IsDir() {
		return nil, nil, &fs.PathError{Op: "replace", Path: path, Err: syscall.EINVAL}
	}
	content, err := os.ReadFile(path)
	return info, content, err
}

// copyAccess gives f the mode of old, and its owner and group where that is
// allowed. Another group gets no more than everyone has.
func copyAccess(f *os.File, old fs.FileInfo) error {
	mode := old.Mode().Perm()
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		if f.Chown(int(stat.Uid), int(stat.Gid)) != nil && f.Chown(-1, int(stat.Gid)) != nil {
			mode &= 0o707 | mode<<3
		}
	}
	return f.Chmod(mode)
}

// privateFiles creates files that nobody else can have open.
type privateFiles struct{ disk.OS }

func (p privateFiles) OpenFile(path string, flag int) (disk.File, error) {
	if flag&os.O_CREATE == 0 {
		return p.OS.OpenFile(path, flag)
	}
	_ = os.Remove(path) // A crash may have left one. If it stays, opening fails.
	f, err := os.OpenFile(path, flag|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	return f, nil
}
