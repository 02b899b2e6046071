package config

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

func (c *Config) generalSettings() table {
	return table{
		{name: "databases", def: "16", value: integer(&c.Databases, 1, math.MaxInt32), flags: immutable,
			doc: "Number of databases that SELECT can choose from."},
		{name: "dir", def: ".", value: dirValue{c}, flags: protected,
			doc: "Existing folder in which relative file names are resolved."},
		{name: "loglevel", def: "notice", value: enum(&c.LogLevel, "debug", "verbose", "notice", "warning", "nothing"),
			doc: "Least important kind of message to log."},
		{name: "logfile", value: text(&c.LogFile), flags: immutable,
			doc: "File to append the log to; empty for standard output."},
	}
}

// dirValue is Dir. A relative path is taken from the present Dir, as it would be
// by a process that changed its working directory each time.
type dirValue struct{ config *Config }

func (v dirValue) String() string { return v.config.Dir }
func (dirValue) syntax() string   { return "<folder>" }

func (v dirValue) parse(text string) error {
	if text == "" {
		return SystemRefusal(syscall.ENOENT)
	}
	dir, err := resolveDir(v.config.Path(text))
	if err != nil {
		return SystemRefusal(err)
	}
	v.config.Dir = dir
	return nil
}

func resolveDir(path string) (string, error) {
	// Looking up "." inside path proves that it is a folder we may enter.
	if _, err := os.Stat(path + "/."); err != nil {
		return "", err
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

// SystemRefusal words an error from the operating system as C's strerror does.
func SystemRefusal(err error) error {
	var errno syscall.Errno
	if !errors.As(err, &errno) {
		return err
	}
	text := errno.Error()
	return refusal(strings.ToUpper(text[:1]) + text[1:])
}
