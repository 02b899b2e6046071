package config

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const errSaveRules refusal = "Invalid save parameters"

func (c *Config) persistenceSettings() table {
	return table{
		{name: "save", value: saveValue{&c.Save}, flags: multiWord | cumulative, check: c.refuseSnapshots,
			doc: `When to write a snapshot. Gyre has no persistence, so only "" is accepted.`},
		{name: "appendonly", def: "no", value: boolean(&c.AppendOnly), check: c.refuseAppendOnly,
			doc: "Whether to log every write to disk. Gyre has no persistence, so only no is accepted."},
	}
}

func (c *Config) refuseSnapshots() error {
	if len(c.Save) > 0 {
		return errors.New(`snapshots are not supported, so save must be ""`)
	}
	return nil
}

func (c *Config) refuseAppendOnly() error {
	if c.AppendOnly {
		return errors.New("the append-only file is not supported, so appendonly must be no")
	}
	return nil
}

type saveValue struct{ field *[]SaveRule }

func (saveValue) syntax() string { return "<seconds> <changes> ..." }

func (v saveValue) String() string {
	rules := make([]string, len(*v.field))
	for i, rule := range *v.field {
		rules[i] = fmt.Sprintf("%d %d", rule.Seconds, rule.Changes)
	}
	return strings.Join(rules, " ")
}

func (v saveValue) parse(text string) error {
	words := strings.Fields(text)
	if len(words)%2 != 0 {
		return errSaveRules
	}
	var rules []SaveRule
	for ; len(words) > 0; words = words[2:] {
		seconds, errSeconds := strconv.ParseInt(words[0], 10, 64)
		changes, errChanges := strconv.ParseInt(words[1], 10, 64)
		if errSeconds != nil || errChanges != nil || seconds < 1 || changes < 0 {
			return errSaveRules
		}
		rules = append(rules, SaveRule{seconds, changes})
	}
	*v.field = rules
	return nil
}
