package main

import (
	"fmt"
	"strconv"
	"strings"

	"gyre/resp"
)

// infoText is the text of a section of INFO.
type infoText string

func askInfo(do func(...string) (resp.Value, error), section string) (infoText, error) {
	reply, err := do("INFO", section)
	return infoText(reply.Text), err
}

// field returns a field's value, or "" if there is no such field.
func (t infoText) field(name string) string {
	_, rest, _ := strings.Cut(string(t), "\n"+name+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

// expect fails unless each of the lines, such as "aof_enabled:1", is there.
func (t infoText) expect(lines ...string) error {
	for _, line := range lines {
		name, want, _ := strings.Cut(line, ":")
		if got := t.field(name); got != want {
			return fmt.Errorf("%s is %q, not %q", name, got, want)
		}
	}
	return nil
}

// askNumber returns a field of INFO that must be an integer.
func askNumber(do func(...string) (resp.Value, error), section, name string) (int, error) {
	text, err := askInfo(do, section)
	if err != nil {
		return 0, err
	}
	n, err := strconv.Atoi(text.field(name))
	if err != nil {
		return 0, fmt.Errorf("INFO %s has no number for %s", section, name)
	}
	return n, nil
}
