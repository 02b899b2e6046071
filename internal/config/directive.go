package config

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"

	"gyre/resp"
)

// The origins that are not files.
const (
	commandLine   = "command line"
	standardInput = "standard input"
)

// directive is one line of a config file, or one flag with its values.
type directive struct {
	origin string // where the user wrote it, for errors
	name   string
	args   []string
	isFlag bool
}

func (d directive) is(name string) bool { return strings.EqualFold(d.name, name) }

// label names the directive as the user wrote it, and says where.
func (d directive) label() string {
	if d.isFlag {
		return d.origin + ": " + printable("--"+d.name)
	}
	return d.origin + ": " + printable(d.name)
}

func readDirectives(source string, r io.Reader) ([]directive, error) {
	content, err := io.ReadAll(r)
	if err != nil {
		return nil, unreadable(source, err)
	}
	return parseDirectives(source, content)
}

// parseDirectives reads the syntax of redis.conf. A '#' starts a comment only at
// the start of a line.
func parseDirectives(source string, content []byte) ([]directive, error) {
	lines, err := Lines(content)
	if err != nil {
		return nil, unreadable(source, err)
	}
	var directives []directive
	for _, line := range lines {
		d, err := parseDirective(fmt.Sprintf("%s:%d", source, line.Number), line.Text)
		if err != nil {
			return nil, err
		}
		directives = append(directives, d)
	}
	return directives, nil
}

func parseDirective(origin string, line []byte) (directive, error) {
	if bytes.IndexByte(line, 0) >= 0 {
		return directive{}, fmt.Errorf("%s: NUL byte in configuration line", origin)
	}
	words, ok := resp.SplitLine(line)
	if !ok {
		return directive{}, fmt.Errorf("%s: Unbalanced quotes in configuration line", origin)
	}
	if len(words) == 0 {
		return directive{}, fmt.Errorf("%s: the name of a setting is missing", origin)
	}
	d := directive{origin: origin, name: string(words[0])}
	for _, word := range words[1:] {
		d.args = append(d.args, string(word))
	}
	return d, nil
}

// parseFlags reads "--name value ..." as redis-server does. A flag may carry its
// values in the same argument, as in "--port 6380".
func parseFlags(args []string) ([]directive, error) {
	var directives []directive
	for len(args) > 0 {
		line, ok := strings.CutPrefix(args[0], "--")
		if !ok {
			return nil, fmt.Errorf("%s: %s: expected a flag such as --port", commandLine, printable(args[0]))
		}
		d, err := parseDirective(commandLine, []byte(line))
		if err != nil {
			return nil, err
		}
		d.isFlag = true
		args = d.takeValues(args[1:])
		directives = append(directives, d)
	}
	return directives, nil
}

// takeValues moves a flag's values from args to d. The first value may itself
// start with "--", except after --save, which on its own means save "".
func (d *directive) takeValues(args []string) (rest []string) {
	isSave := d.is("save")
	for ; len(args) > 0; args = args[1:] {
		if strings.HasPrefix(args[0], "--") && (isSave || len(d.args) > 0) {
			break
		}
		d.args = append(d.args, args[0])
	}
	if isSave && len(d.args) == 0 {
		d.args = []string{""}
	}
	return args
}

// printable quotes a user's text if it would not show as one word on one line.
func printable(s string) string {
	quoted := strconv.Quote(s)
	if s == "" || strings.Contains(s, " ") || quoted[1:len(quoted)-1] != s {
		return quoted
	}
	return s
}
