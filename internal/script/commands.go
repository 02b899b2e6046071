package script

import . "gyre/internal/command"

// Commands declares the family.
func (e *Engine) Commands() Group {
	const (
		runs      = NoScript | SkipMonitor | NoMandatoryKey | Stale
		mayWrite  = runs | MayReplicate
		onlyReads = runs | ReadOnly
		defines   = NoScript | Write | DenyOOM
		operands  = " numkeys [key ...] [arg ...]"
		toOneBusy = "request_policy:all_shards response_policy:one_succeeded"
	)
	written, read := CountedKeys(2, RW|Access|Update), CountedKeys(2, RO|Access)
	return Group{Name: "scripting", ACL: CatScripting, Specs: []Spec{
		{Name: "eval", Arity: -3, Flags: mayWrite, Keys: written, FindFlags: evalFlags, Run: e.eval,
			Since: "2.6.0", Syntax: "script" + operands, Summary: "Runs a Lua script."},
		{Name: "eval_ro", Arity: -3, Flags: onlyReads, Keys: read, FindFlags: evalFlags, Run: e.eval,
			Since: "7.0.0", Syntax: "script" + operands, Summary: "Runs a Lua script that may not write."},
		{Name: "evalsha", Arity: -3, Flags: mayWrite, Keys: written, FindFlags: e.evalshaFlags, Run: e.evalsha,
			Since: "2.6.0", Syntax: "sha1" + operands, Summary: "Runs a cached script."},
		{Name: "evalsha_ro", Arity: -3, Flags: onlyReads, Keys: read, FindFlags: e.evalshaFlags, Run: e.evalsha,
			Since: "7.0.0", Syntax: "sha1" + operands, Summary: "Runs a cached script, which may not write."},
		{Name: "fcall", Arity: -3, Flags: mayWrite, Keys: written, FindFlags: e.fcallFlags, Run: e.fcall,
			Since: "7.0.0", Syntax: "function" + operands, Summary: "Calls a function."},
		{Name: "fcall_ro", Arity: -3, Flags: onlyReads, Keys: read, FindFlags: e.fcallFlags, Run: e.fcall,
			Since: "7.0.0", Syntax: "function" + operands, Summary: "Calls a function that has the no-writes flag."},

		{Name: "script", Arity: -2, Since: "2.6.0", Summary: "Manages the cache of scripts."},
		{Name: "script|debug", Arity: 3, Flags: NoScript, Run: scriptDebug,
			Since: "3.2.0", Syntax: "<YES | SYNC | NO>", Summary: "Accepts only NO, because there is no debugger."},
		{Name: "script|exists", Arity: -3, Flags: NoScript, Run: e.scriptExists,
			Tips:  "request_policy:all_shards response_policy:agg_logical_and",
			Since: "2.6.0", Syntax: "sha1 ...", Summary: "Tells which scripts are cached."},
		{Name: "script|flush", Arity: -2, Flags: NoScript, Run: e.scriptFlush, Tips: ToAllNodes,
			Since: "2.6.0", Syntax: "[ASYNC | SYNC]", Summary: "Empties the cache."},
		{Name: "script|kill", Arity: 2, Flags: NoScript | AllowBusy, Run: e.kill(errBusyScript), Tips: toOneBusy,
			Since: "2.6.0", Summary: "Ends the running script, unless it has written."},
		{Name: "script|load", Arity: 3, Flags: NoScript | Stale, Run: e.scriptLoad, Tips: ToAllNodes,
			Since: "2.6.0", Syntax: "script", Summary: "Caches a script and tells its SHA-1."},
		Help("script", "5.0.0"),

		{Name: "function", Arity: -2, Since: "7.0.0", Summary: "Manages function libraries."},
		{Name: "function|delete", Arity: 3, Flags: NoScript | Write, Run: e.functionDelete, Tips: ToAllShards,
			Since: "7.0.0", Syntax: "library-name", Summary: "Removes a library."},
		{Name: "function|dump", Arity: 2, Flags: NoScript, Run: e.functionDump,
			Since: "7.0.0", Summary: "Serializes every library."},
		{Name: "function|flush", Arity: -2, Flags: NoScript | Write, Run: e.functionFlush, Tips: ToAllShards,
			Since: "7.0.0", Syntax: "[ASYNC | SYNC]", Summary: "Removes every library."},
		{Name: "function|kill", Arity: 2, Flags: NoScript | AllowBusy, Run: e.kill(errBusyFunction), Tips: toOneBusy,
			Since: "7.0.0", Summary: "Ends the running function, unless it has written."},
		{Name: "function|list", Arity: -2, Flags: NoScript, Run: e.functionList, Tips: Unordered,
			Since: "7.0.0", Syntax: "[LIBRARYNAME library-name-pattern] [WITHCODE]", Summary: "Describes the libraries."},
		{Name: "function|load", Arity: -3, Flags: defines, Run: e.functionLoad, Tips: ToAllShards,
			Since: "7.0.0", Syntax: "[REPLACE] function-code", Summary: "Adds a library."},
		{Name: "function|restore", Arity: -3, Flags: defines, Run: e.functionRestore, Tips: ToAllShards,
			Since: "7.0.0", Syntax: "serialized-value [FLUSH | APPEND | REPLACE]", Summary: "Adds the libraries of a FUNCTION DUMP."},
		{Name: "function|stats", Arity: 2, Flags: NoScript | AllowBusy, Run: e.functionStats,
			Tips:  Nondeterministic + " request_policy:all_shards response_policy:special",
			Since: "7.0.0", Summary: "Describes the running function, and counts those there are."},
		Help("function", "7.0.0"),
	}}
}

// isFlushMode reports whether the options are those of a FLUSH subcommand. Either
// mode leaves the freeing to Go's collector.
func isFlushMode(options [][]byte) bool {
	return len(options) == 0 || len(options) == 1 && (Is(options[0], "sync") || Is(options[0], "async"))
}
