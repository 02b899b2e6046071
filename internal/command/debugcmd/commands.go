// Package debugcmd implements DEBUG, and those of its tools that need only the
// keyspace and the log.
package debugcmd

import (
	"math"
	"slices"
	"strings"
	"time"

	. "gyre/internal/command"
	"gyre/internal/logging"
)

// Tool is a subcommand of DEBUG. As in Redis they are not in the command table:
// they are no interface that programs can rely on.
type Tool struct {
	Name     string
	Min, Max int // arguments after the name
	Run      Handler

	Syntax, Summary string
}

// Commands declares DEBUG, with the server's own tools beside those here.
func Commands(log *logging.Logger, more ...[]Tool) Group {
	tools := append(slices.Concat(more...), []Tool{
		{Name: "CHECK", Run: check,
			Summary: "Verifies the invariants of the allocator and of every table and value."},
		{Name: "DIGEST", Run: digestAll,
			Summary: "Fingerprints all data."},
		{Name: "DIGEST-VALUE", Max: math.MaxInt, Run: digestValues,
			Syntax: "[key ...]", Summary: "Fingerprints the value of each key."},
		{Name: "ERROR", Min: 1, Max: 1, Run: func(c *Call) error { return Error(c.Args[2]) },
			Syntax: "text", Summary: "Replies with the text as an error."},
		{Name: "HTSTATS", Min: 1, Max: 2, Run: tableStats,
			Syntax: "db [FULL]", Summary: "Describes the table of a database."},
		{Name: "HTSTATS-KEY", Min: 1, Max: 2, Run: keyTableStats,
			Syntax: "key [FULL]", Summary: "Describes the table of a large hash, set or sorted set."},
		{Name: "LISTPACK", Min: 1, Max: 1, Run: logPacks(log, "listpack", "Listpack"),
			Syntax: "key", Summary: "Logs the entries of a packed collection."},
		{Name: "LOG", Min: 1, Max: 1, Run: logText(log),
			Syntax: "text", Summary: "Writes a line to the log."},
		{Name: "OBJECT", Min: 1, Max: 1, Run: object,
			Syntax: "key", Summary: "Describes how a value is stored."},
		{Name: "POPULATE", Min: 1, Max: 3, Run: populate,
			Syntax: "count [prefix [size]]", Summary: "Creates the strings prefix:0, prefix:1 and so on. Replicas and the AOF do not get them."},
		{Name: "PROTOCOL", Min: 1, Max: 1, Run: protocol,
			Syntax: "type", Summary: "Replies with a sample of a type: " + sampleTypes + "."},
		{Name: "QUICKLIST", Min: 1, Max: 2, Run: logPacks(log, "quicklist", "Quicklist"),
			Syntax: "key [0 | 1]", Summary: "Logs the chunks of a long list, and with 1 their entries."},
		{Name: "SLEEP", Min: 1, Max: 1, Run: sleep,
			Syntax: "seconds", Summary: "Stops the event loop for a while."},
		{Name: "STRINGMATCH-TEST", Run: testPatterns,
			Summary: "Tries the pattern matcher on random patterns."},
	}...)
	slices.SortFunc(tools, func(a, b Tool) int { return strings.Compare(a.Name, b.Name) })
	return Group{Name: "server", Specs: []Spec{
		{Name: "debug", Arity: -2, Flags: Admin | NoScript | Loading | Stale | Protected | System,
			Run:   func(c *Call) error { return debug(c, tools) },
			Since: "1.0.0", Syntax: "subcommand [arg ...]", Summary: "Helps to test the server."},
	}}
}

// Switch declares a tool that turns something on with 1 and off with 0.
func Switch(name string, set func(on bool), summary string) Tool {
	return Tool{Name: name, Min: 1, Max: 1, Syntax: "<0 | 1>", Summary: summary, Run: func(c *Call) error {
		set(string(c.Args[2]) != "0")
		return c.OK()
	}}
}

func debug(c *Call, tools []Tool) error {
	var usage [][2]string
	for _, tool := range tools {
		if n := len(c.Args) - 2; Is(c.Args[1], tool.Name) && tool.Min <= n && n <= tool.Max {
			return tool.Run(c)
		}
		usage = append(usage, [2]string{strings.TrimSpace(tool.Name + " " + tool.Syntax), tool.Summary})
	}
	if len(c.Args) == 2 && Is(c.Args[1], "help") {
		return c.HelpReply("debug", usage)
	}
	return c.SubcommandSyntax()
}

func logText(log *logging.Logger) Handler {
	return func(c *Call) error {
		log.Warningf("DEBUG LOG: %s", c.Args[2])
		return c.OK()
	}
}

func sleep(c *Call) error {
	seconds, err := c.FloatArg(2)
	if err != nil {
		return err
	}
	time.Sleep(time.Duration(seconds * float64(time.Second)))
	return c.OK()
}

func check(c *Call) error {
	if err := c.Keyspace.Check(); err != nil {
		return Errorf("ERR %v", err)
	}
	return c.OK()
}
