package config

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// includer replaces each include with the directives of its files.
type includer struct {
	// place follows the dir directives: a relative name is taken from the dir that
	// is in force at its line, and not from the folder of the including file.
	place Config
	open  []fs.FileInfo // the files that are being included, outermost first
	// usedPlace says that some name was relative.
	usedPlace bool
}

// newIncluder starts in the working directory. path, if not empty, is the outermost file.
func newIncluder(path string) *includer {
	in := new(includer)
	_ = dirValue{&in.place}.parse(".") // Without one, only absolute names work.
	if info, err := os.Stat(path); err == nil {
		in.open = append(in.open, info)
	}
	return in
}

func (in *includer) expand(directives ...directive) (all []directive, err error) {
	for _, d := range directives {
		if (d.is("include") || d.is("dir")) && len(d.args) == 1 && !filepath.IsAbs(d.args[0]) {
			in.usedPlace = true
		}
		if !d.is("include") {
			if d.is("dir") && len(d.args) == 1 {
				_ = dirValue{&in.place}.parse(d.args[0]) // Loading reports a bad one.
			}
			all = append(all, d)
			continue
		}
		if len(d.args) != 1 {
			return nil, fmt.Errorf("%s: wrong number of arguments", d.label())
		}
		paths, err := in.paths(d.args[0])
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", d.label(), printable(d.args[0]), err)
		}
		for _, path := range paths {
			included, err := in.read(d, path)
			if err != nil {
				return nil, err
			}
			all = append(all, included...)
		}
	}
	return all, nil
}

// read blames the include for a file that cannot be read, and the file for its lines.
func (in *includer) read(include directive, path string) ([]directive, error) {
	source := include.label() + " " + printable(path)
	info, err := os.Stat(path)
	if err != nil {
		return nil, unreadable(source, err)
	}
	if slices.ContainsFunc(in.open, func(open fs.FileInfo) bool { return os.SameFile(open, info) }) {
		return nil, fmt.Errorf("%s: the file would include itself", source)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, unreadable(source, err)
	}
	directives, err := parseDirectives(printable(path), content)
	if err != nil {
		return nil, err
	}
	in.open = append(in.open, info)
	defer func() { in.open = in.open[:len(in.open)-1] }()
	return in.expand(directives...)
}

// paths returns the files that a name stands for. A pattern follows the shell's
// rules, and may match nothing.
func (in *includer) paths(name string) ([]string, error) {
	if !strings.ContainsAny(name, "*?[") {
		return []string{in.place.Path(name)}, nil
	}
	pattern := strings.ReplaceAll(name, "[!", "[^")
	if !filepath.IsAbs(pattern) {
		literal := strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)
		pattern = filepath.Join(literal.Replace(in.place.Dir), pattern)
	}
	pattern = filepath.Clean(pattern)
	paths, err := filepath.Glob(pattern)
	slices.Sort(paths)
	return slices.DeleteFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return hasUnaskedDot(pattern, path) || err == nil && info.IsDir()
	}), err
}

// hasUnaskedDot reports whether a wildcard has matched the dot that hides a file,
// such as an editor's copy.
func hasUnaskedDot(pattern, path string) bool {
	wanted, got := strings.Split(pattern, "/"), strings.Split(path, "/")
	for i := range min(len(wanted), len(got)) {
		if strings.HasPrefix(got[i], ".") && !strings.HasPrefix(wanted[i], ".") {
			return true
		}
	}
	return false
}
