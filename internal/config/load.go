package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Load builds the settings from the server's arguments, without the program's
// name:
//
//	[redis.conf] [--name value ...] [-]
//
// A lone "-", first or last, reads a config file from stdin. Flags overrule
// stdin, which overrules the file. An error is one line that names the file and
// line, or the flag, and the cause.
func Load(args []string, stdin io.Reader) (*Config, error) { return Default().load(args, stdin, nil) }

// LoadGiven is [Load] for a program that has defaults of its own. It also returns
// which settings the arguments have set, by their main names.
func LoadGiven(args []string, stdin io.Reader) (c *Config, given map[string]bool, err error) {
	given = map[string]bool{}
	c, err = Default().load(args, stdin, given)
	return c, given, err
}

// LoadWithEnv is [Load] for a program of its own, in whose environment
// GYRE_PROTECTED_MODE may give the default of protected-mode.
func LoadWithEnv(args []string, stdin io.Reader, getenv func(string) string) (*Config, error) {
	const variable = "GYRE_PROTECTED_MODE"
	mode := getenv(variable)
	if err := boolean(new(bool)).parse(mode); err != nil && mode != "" {
		return nil, fmt.Errorf("%s=%s: %w", variable, printable(mode), err)
	}
	return defaults(mode).load(args, stdin, nil)
}

func (c *Config) load(args []string, stdin io.Reader, given map[string]bool) (*Config, error) {
	path, useStdin, args := splitSources(args)
	var fromFile, fromStdin []directive
	var err error
	if path != "" {
		if c.File, fromFile, err = readFile(path); err != nil {
			return nil, err
		}
	}
	if useStdin {
		if fromStdin, err = readDirectives(standardInput, stdin); err != nil {
			return nil, err
		}
	}
	fromFlags, err := parseFlags(args)
	if err != nil {
		return nil, err
	}
	directives, err := newIncluder(c.File).expand(slices.Concat(fromFile, fromStdin, fromFlags)...)
	if err != nil {
		return nil, err
	}
	settings, err := c.takeDeclarations(directives)
	if err != nil {
		return nil, err
	}
	if err := c.table().load(settings); err != nil {
		return nil, err
	}
	c.Ignored = c.table().ignored(settings)
	if given != nil {
		c.table().mark(given, settings)
	}
	if c.Dir == "" {
		return nil, errors.New("the working directory cannot be used: choose another with --dir")
	}
	return c, nil
}

// splitSources separates the config file and the request for stdin from the flags.
func splitSources(args []string) (path string, useStdin bool, rest []string) {
	if len(args) > 0 && args[0] == "-" {
		useStdin, args = true, args[1:]
	} else if len(args) > 0 && args[0] != "" && args[0][0] != '-' {
		path, args = args[0], args[1:]
	}
	if last := len(args) - 1; last >= 0 && args[last] == "-" {
		useStdin, args = true, args[:last]
	}
	return path, useStdin, args
}

func readFile(path string) (abs string, directives []directive, err error) {
	if abs, err = filepath.Abs(path); err != nil {
		return "", nil, unreadable(printable(path), err)
	}
	f, err := os.Open(abs)
	if err != nil {
		return "", nil, unreadable(printable(abs), err)
	}
	defer f.Close()
	directives, err = readDirectives(printable(abs), f)
	return abs, directives, err
}

func unreadable(source string, err error) error {
	return fmt.Errorf("%s: cannot read the config: %w", source, SystemRefusal(err))
}

func (t table) load(directives []directive) error {
	latest := make(map[*setting]directive)
	for _, d := range directives {
		s := t.find(d.name)
		if s == nil {
			if d.isObsolete() {
				continue
			}
			return fmt.Errorf("%s: %w", d.label(), cmp.Or(unsupported(d.name), t.unknown(d.name)))
		}
		_, repeated := latest[s]
		if err := s.load(d.args, repeated); err != nil {
			return s.blame(d, err)
		}
		latest[s] = d
	}
	for i := range t {
		s := &t[i]
		if err := s.validate(); err != nil {
			return s.blame(latest[s], err)
		}
	}
	return nil
}

// mark enters in given the settings that directives name.
func (t table) mark(given map[string]bool, directives []directive) {
	for _, d := range directives {
		if s := t.find(d.name); s != nil {
			given[s.name] = true
		}
	}
}

// ignored returns the names of the directives that have no effect, once each.
func (t table) ignored(directives []directive) (names []string) {
	for _, d := range directives {
		if s := t.find(d.name); s == nil {
			names = append(names, strings.ToLower(d.name))
		} else if s.is(inert) {
			names = append(names, s.name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (d directive) isObsolete() bool {
	return len(d.args) == 1 && slices.ContainsFunc(obsoleteDirectives(), d.is)
}

func (s *setting) load(args []string, repeated bool) error {
	if len(args) != 1 && !s.is(multiWord) {
		return errors.New("wrong number of arguments")
	}
	text := strings.Join(args, " ")
	if clears := len(args) == 1 && text == ""; s.is(cumulative) && repeated && !clears {
		text = s.value.String() + " " + text
	}
	return s.value.parse(text)
}

// blame puts the origin and the words of a directive before its error.
func (s *setting) blame(d directive, err error) error {
	words := []string{d.label()}
	if !s.is(sensitive) {
		for _, arg := range d.args {
			words = append(words, printable(arg))
		}
	}
	return fmt.Errorf("%s: %w", strings.Join(words, " "), err)
}
