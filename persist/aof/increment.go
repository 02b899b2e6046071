package aof

import (
	"os"

	"gyre/persist/disk"
)

// increment is the file that is being appended to.
type increment struct {
	part
	file disk.File
	size int64
	// listed says that the manifest names it, behind all that came before it.
	listed  bool
	syncErr error // belongs to the helper
}

func (f Folder) openIncrement(p part, flag int) (*increment, error) {
	file, err := f.Files.OpenFile(f.path(p.name), os.O_WRONLY|os.O_APPEND|flag)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		file.Close()
		return nil, err
	}
	return &increment{part: p, file: file, size: info.Size()}, nil
}

// lastIncrement opens the increment that the manifest ends with, or adds one.
func (f Folder) lastIncrement() (inc *increment, err error) {
	m, _, err := f.readManifest()
	if err == nil {
		err = f.syncListed(m)
	}
	if err != nil {
		return nil, err
	}
	if len(m.increments) > 0 {
		inc, err = f.openIncrement(m.increments[len(m.increments)-1], 0)
	} else if inc, err = f.openIncrement(f.newIncrement(1), os.O_CREATE|os.O_TRUNC); err == nil {
		err = f.list(m, inc)
	}
	if err != nil {
		inc.close()
		return nil, err
	}
	inc.listed = true
	return inc, nil
}

// syncListed makes a whole AOF durable. One that a killed server left, or that
// has just been copied, may exist only in the system's cache.
func (f Folder) syncListed(m manifest) error {
	var paths []string
	for _, p := range m.live() {
		paths = append(paths, f.path(p.name))
	}
	for _, path := range append(paths, f.manifestPath(), f.folder(), f.Dir) {
		if err := disk.SyncPath(f.Files, path); err != nil {
			return err
		}
	}
	return nil
}

// sync fails for good once it has failed. The system may have dropped the
// pages, and a second sync would store what follows the hole and report success.
func (inc *increment) sync() error {
	if inc.syncErr == nil {
		inc.syncErr = inc.file.Sync()
	}
	return inc.syncErr
}

func (inc *increment) close() {
	if inc != nil {
		inc.file.Close()
	}
}
