package aof

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gyre/persist/disk"
	"gyre/persist/rdb"
)

// Verified counts what has been found whole.
type Verified struct {
	Files                int
	Size, Keys, Commands int64 // Keys are those in the RDB format
}

// Verify reads an AOF folder, a manifest with its files, or one file of
// commands, an RDB or both. It changes nothing, and runs no command. The error
// is a *TornTail if that is all that is wrong.
func Verify(files disk.FS, path string) (Verified, error) {
	info, err := files.Stat(path)
	if err != nil {
		return Verified{}, err
	}
	v := newVerifier(files)
	defer v.ks.Close()
	switch {
	case info.IsDir():
		err = v.folder(path)
	case !info.Mode().IsRegular():
		err = fmt.Errorf("%q is not a file or a folder", path)
	case strings.HasSuffix(path, manifestSuffix):
		err = v.listed(folderOf(files, path))
	default:
		err = v.file(sizedFile{path, info.Size()})
	}
	return v.Verified, err
}

type verifier struct {
	loader
	Verified
}

func newVerifier(files disk.FS) *verifier {
	v := &verifier{loader: loader{files: files, ks: newScratch()}}
	v.RDB = rdb.LoadOptions{
		KeepExpired: true,
		Discard:     true,
		Function:    func([]byte) error { return nil },
		AfterKey:    func() { v.Keys++ },
	}
	v.Run = func([][]byte) error { v.Commands++; return nil }
	return v
}

func (v *verifier) count(files ...sizedFile) {
	v.Files += len(files)
	v.Size += layout{files: files}.size()
	v.Commands -= int64(len(files)) // The SELECT that opens each is not in it.
}

func (v *verifier) folder(path string) error {
	folders, err := foldersIn(v.files, path)
	if err != nil {
		return err
	} else if len(folders) != 1 {
		return fmt.Errorf("%q holds %d manifests, where an AOF folder has one", path, len(folders))
	}
	return v.listed(folders[0])
}

func (v *verifier) listed(f Folder) error {
	found, err := f.survey()
	if err != nil {
		return err
	}
	v.count(found.files...)
	return v.readAll(found.files)
}

// file asks the manifests beside a file whether others follow it, in which case
// cutting its tail would hide a gap.
func (v *verifier) file(file sizedFile) error {
	folders, _ := foldersIn(v.files, filepath.Dir(file.path)) // The file can be judged without them.
	isLast := !slices.ContainsFunc(folders, func(f Folder) bool {
		found, err := f.survey()
		i := slices.IndexFunc(found.files, func(s sizedFile) bool { return filepath.Base(s.path) == filepath.Base(file.path) })
		return err == nil && i >= 0 && !allEmpty(found.files[i+1:])
	})
	v.count(file)
	return v.read(file, isLast)
}

// foldersIn returns an AOF for each manifest in a folder.
func foldersIn(files disk.FS, path string) (folders []Folder, err error) {
	entries, err := files.ReadDir(path)
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, manifestSuffix) && !strings.HasPrefix(name, "temp-") {
			folders = append(folders, folderOf(files, filepath.Join(path, name)))
		}
	}
	return folders, err
}

func folderOf(files disk.FS, manifestPath string) Folder {
	folder, name := filepath.Split(manifestPath)
	return Folder{Files: files, Dir: filepath.Clean(folder), DirName: ".", Name: strings.TrimSuffix(name, manifestSuffix)}
}
