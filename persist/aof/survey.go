package aof

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"gyre/persist/disk"
)

// layout is the files that an AOF has, in the order of replay.
type layout struct {
	files    []sizedFile
	hasBase  bool
	isSingle bool // the one file is that of a Redis before 7, and is outside the folder
}

type sizedFile struct {
	path string
	size int64
}

func (l layout) size() (total int64) {
	for _, file := range l.files {
		total += file.size
	}
	return total
}

func allEmpty(files []sizedFile) bool { return layout{files: files}.size() == 0 }

func (f Folder) singlePath() string { return filepath.Join(f.Dir, f.Name) }

// survey finds the files, and changes none.
func (f Folder) survey() (layout, error) {
	m, found, err := f.readManifest()
	if err != nil {
		return layout{}, err
	}
	if !found {
		if err := f.refuseOrphans(); err != nil {
			return layout{}, err
		}
		return f.surveySingle()
	}
	listed, err := f.surveyListed(m)
	if errors.Is(err, fs.ErrNotExist) && len(m.increments) == 0 && m.base.name == f.Name {
		// A crash came between the two steps of adoptSingle.
		if single, err := f.surveySingle(); err != nil || single.isSingle {
			return single, err
		}
	}
	return listed, err
}

func (f Folder) surveyListed(m manifest) (layout, error) {
	l := layout{hasBase: m.base != nil}
	for _, p := range m.live() {
		info, err := f.Files.Stat(f.path(p.name))
		if err != nil {
			return layout{}, fmt.Errorf("%q lists a file that cannot be read: %w", f.manifestPath(), err)
		}
		l.files = append(l.files, sizedFile{f.path(p.name), info.Size()})
	}
	return l, nil
}

func (f Folder) surveySingle() (layout, error) {
	info, err := f.Files.Stat(f.singlePath())
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
		return layout{}, nil
	} else if err != nil {
		return layout{}, err
	}
	return layout{files: []sizedFile{{f.singlePath(), info.Size()}}, hasBase: true, isSingle: true}, nil
}

// refuseOrphans fails if a folder with no manifest holds data, which a server
// that started empty would go on to overwrite.
func (f Folder) refuseOrphans() error {
	entries, err := f.Files.ReadDir(f.folder())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	isNew := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == f.marker() })
	for _, entry := range entries {
		name := entry.Name()
		// A file with the plain name arrives only after a manifest, so no marker excuses it.
		if _, ok := f.seqOf(name); ok && (!isNew || name == f.Name) && f.path(name) != f.singlePath() {
			return fmt.Errorf("%q is there but %q is missing; restore the manifest, or move the folder away to start without its data",
				f.path(name), f.manifestPath())
		}
	}
	return nil
}

// adoptSingle makes the single file the folder's base. The manifest comes first,
// so the file is never in the folder unlisted.
func (f Folder) adoptSingle() error {
	if err := f.Files.Mkdir(f.folder()); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if err := disk.SyncPath(f.Files, f.Dir); err != nil {
		return err
	}
	if err := f.writeManifest(manifest{base: &part{f.Name, 1}}); err != nil {
		return err
	}
	if err := f.Files.Rename(f.singlePath(), f.path(f.Name)); err != nil {
		return err
	}
	if err := disk.SyncPath(f.Files, f.folder()); err != nil {
		return err
	}
	return disk.SyncPath(f.Files, f.Dir)
}
