package gyre

import (
	"io/fs"

	"gyre/persist/disk"
)

// noFiles is the file system of a server that was not asked to keep data. It is
// empty and stays so: a SAVE must not replace a dump.rdb that was never loaded.
type noFiles struct{}

func (noFiles) OpenFile(string, int) (disk.File, error) { return nil, noFilesError{} }
func (noFiles) Rename(string, string) error             { return noFilesError{} }
func (noFiles) Remove(string) error                     { return noFilesError{} }
func (noFiles) Mkdir(string) error                      { return noFilesError{} }
func (noFiles) ReadDir(string) ([]fs.DirEntry, error)   { return nil, noFilesError{} }
func (noFiles) Stat(string) (fs.FileInfo, error)        { return nil, noFilesError{} }

type noFilesError struct{}

func (noFilesError) Error() string { return "this embedded server keeps no files: start it with --dir" }
func (noFilesError) Unwrap() error { return fs.ErrNotExist }
