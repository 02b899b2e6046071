// Package metacmd holds COMMAND, which describes the command table to clients.
// Every reply is derived from the declarations in that table.
package metacmd

import (
	"gyre/internal/command"
	"gyre/internal/glob"
)

// Commands declares the family. Being part of the table that it describes, it
// asks for that table only when a command runs.
func Commands(table func() *command.Table) command.Group {
	const always = command.Loading | command.Stale
	with := func(run func(*command.Call, *command.Table) error) command.Handler {
		return func(c *command.Call) error { return run(c, table()) }
	}
	return command.Group{Name: "server", ACL: command.CatConnection, Specs: []command.Spec{
		{Name: "command", Arity: -1, Flags: always, Run: with(info), Tips: command.Unordered,
			Since: "2.8.13", Summary: "Describes every command."},
		{Name: "command|count", Arity: 2, Flags: always, Run: with(count),
			Since: "2.8.13", Summary: "Counts the commands, leaving out subcommands."},
		{Name: "command|list", Arity: -2, Flags: always, Run: with(list), Tips: command.Unordered,
			Since: "7.0.0", Summary: "Names the commands and subcommands.",
			Syntax: "[FILTERBY <MODULE module-name | ACLCAT category | PATTERN pattern>]"},
		{Name: "command|info", Arity: -2, Flags: always, Run: with(info), Tips: command.Unordered,
			Since: "2.8.13", Syntax: "[command-name ...]", Summary: "Gives the arity, flags and key positions of some commands, or of all."},
		{Name: "command|docs", Arity: -2, Flags: always, Run: with(docs), Tips: command.Unordered,
			Since: "7.0.0", Syntax: "[command-name ...]", Summary: "Gives the summary and syntax of some commands, or of all."},
		{Name: "command|getkeys", Arity: -3, Flags: always, Run: with(getkeys),
			Since: "2.8.13", Syntax: "command [arg ...]", Summary: "Picks the keys out of a request."},
		{Name: "command|getkeysandflags", Arity: -3, Flags: always, Run: with(getkeysandflags),
			Since: "7.0.0", Syntax: "command [arg ...]", Summary: "Picks the keys out of a request, with what it does to each."},
		command.Help("command", "5.0.0"),
	}}
}

func topLevel(t *command.Table) []*command.Spec {
	var specs []*command.Spec
	for _, s := range t.All() {
		if s.Parent == nil && !s.Removed {
			specs = append(specs, s)
		}
	}
	return specs
}

// requested returns the commands named after the subcommand, with nil for each
// unknown one. No names means all commands.
func requested(c *command.Call, t *command.Table) []*command.Spec {
	if len(c.Args) <= 2 {
		return topLevel(t)
	}
	specs := make([]*command.Spec, len(c.Args)-2)
	for i, name := range c.Args[2:] {
		specs[i] = t.Named(string(name))
	}
	return specs
}

func count(c *command.Call, t *command.Table) error { return c.Count(len(topLevel(t))) }

func list(c *command.Call, t *command.Table) error {
	keep, err := parseFilter(c.Args[2:])
	if err != nil {
		return err
	}
	mark, n := c.Out.Defer(), 0
	for _, s := range t.All() {
		if keep(s) && !s.Removed {
			c.Out.BulkString(s.Name)
			n++
		}
	}
	c.Out.SetArray(mark, n)
	return nil
}

// parseFilter returns the test that the options of COMMAND LIST stand for.
func parseFilter(args [][]byte) (func(*command.Spec) bool, error) {
	if len(args) == 0 {
		return func(*command.Spec) bool { return true }, nil
	}
	if len(args) != 3 || !command.Is(args[0], "filterby") {
		return nil, command.ErrSyntax
	}
	switch kind, value := args[1], args[2]; {
	case command.Is(kind, "module"): // No command comes from a module.
		return func(*command.Spec) bool { return false }, nil
	case command.Is(kind, "aclcat"):
		category := command.CategoryNamed(string(value))
		return func(s *command.Spec) bool { return s.ACL&category != 0 }, nil
	case command.Is(kind, "pattern"):
		return func(s *command.Spec) bool { return glob.MatchFold(value, []byte(s.Name)) }, nil
	}
	return nil, command.ErrSyntax
}
