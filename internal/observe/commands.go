package observe

import . "gyre/internal/command"

// Commands declares the family.
func (o *Observer) Commands() Group {
	const (
		anytime  = Admin | Loading | Stale
		noScript = anytime | NoScript
		toAll    = "request_policy:all_nodes"
		summed   = toAll + " response_policy:agg_sum"
		gathered = Nondeterministic + " " + toAll + " response_policy:special"
	)
	return Group{Name: "server", Specs: []Spec{
		{Name: "monitor", Arity: 1, Flags: noScript, Run: o.monitor,
			Since: "1.0.0", Summary: "Streams every command that the server runs."},

		{Name: "slowlog", Arity: -2, Since: "2.2.12", Summary: "Reads the log of slow commands."},
		{Name: "slowlog|get", Arity: -2, Flags: anytime, Run: o.slowlog.get, Tips: toAll + " " + Nondeterministic,
			Since: "2.2.12", Syntax: "[count]", Summary: "Lists the latest entries: 10, or all for -1."},
		{Name: "slowlog|len", Arity: 2, Flags: anytime, Run: o.slowlog.length, Tips: summed + " " + Nondeterministic,
			Since: "2.2.12", Summary: "Counts the entries."},
		{Name: "slowlog|reset", Arity: 2, Flags: anytime, Run: o.slowlog.reset, Tips: ToAllNodes,
			Since: "2.2.12", Summary: "Empties the log."},
		Help("slowlog", "6.2.0"),

		{Name: "latency", Arity: -2, Since: "2.8.13", Summary: "Reports on what has held the server up."},
		{Name: "latency|doctor", Arity: 2, Flags: noScript, Run: o.latencyDoctor, Tips: gathered,
			Since: "2.8.13", Summary: "Describes the spikes, with advice."},
		{Name: "latency|graph", Arity: 3, Flags: noScript, Run: o.latencyGraph, Tips: gathered,
			Since: "2.8.13", Syntax: "event", Summary: "Draws the spikes of an event."},
		{Name: "latency|histogram", Arity: -2, Flags: noScript, Run: o.latencyHistogram, Tips: gathered,
			Since: "7.0.0", Syntax: "[command ...]", Summary: "Gives the cumulative distribution of commands' durations."},
		{Name: "latency|history", Arity: 3, Flags: noScript, Run: o.latencyHistory, Tips: gathered,
			Since: "2.8.13", Syntax: "event", Summary: "Lists the spikes of an event."},
		{Name: "latency|latest", Arity: 2, Flags: noScript, Run: o.latencyLatest, Tips: gathered,
			Since: "2.8.13", Summary: "Gives the latest and the longest spike of each event."},
		{Name: "latency|reset", Arity: -2, Flags: noScript, Run: o.latencyReset, Tips: summed,
			Since: "2.8.13", Syntax: "[event ...]", Summary: "Forgets the spikes of some events, or of all."},
		Help("latency", "2.8.13"),
	}}
}
