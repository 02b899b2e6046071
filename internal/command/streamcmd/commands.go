// Package streamcmd holds the stream commands.
package streamcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const trimming = "<MAXLEN | MINID> [= | ~] threshold [LIMIT count]"
	streamsFrom := func(i int) []KeySpec {
		return []KeySpec{{Use: RO | Access, Index: i, Keyword: "STREAMS", Last: -1, Step: 1, Limit: 2}}
	}
	return Group{Name: "stream", ACL: CatStream, Specs: []Spec{
		{Name: "xadd", Arity: -5, Flags: Write | DenyOOM | Fast, Keys: Key(1, RW|Update), Run: xadd, Tips: Nondeterministic,
			Since: "5.0.0", Syntax: "key [NOMKSTREAM] [" + trimming + "] <* | id> <field value> ...",
			Summary: "Appends an entry to a stream, and can trim the stream."},
		{Name: "xtrim", Arity: -4, Flags: Write, Keys: Key(1, RW|Delete), Run: xtrim, Tips: Nondeterministic,
			Since: "5.0.0", Syntax: "key " + trimming, Summary: "Removes a stream's oldest entries."},
		{Name: "xdel", Arity: -3, Flags: Write | Fast, Keys: Key(1, RW|Delete), Run: xdel,
			Since: "5.0.0", Syntax: "key id ...", Summary: "Removes entries from a stream."},
		{Name: "xsetid", Arity: -3, Flags: Write | DenyOOM | Fast, Keys: Key(1, RW|Update), Run: xsetid,
			Since: "5.0.0", Syntax: "key last-id [ENTRIESADDED entries-added] [MAXDELETEDID max-deleted-id]",
			Summary: "Sets a stream's last ID and its counters."},

		{Name: "xlen", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO), Run: xlen,
			Since: "5.0.0", Syntax: "key", Summary: "Counts a stream's entries."},
		{Name: "xrange", Arity: -4, Flags: ReadOnly, Keys: Key(1, RO|Access), Run: xrange,
			Since: "5.0.0", Syntax: "key start end [COUNT count]", Summary: "Lists the entries between two IDs, oldest first."},
		{Name: "xrevrange", Arity: -4, Flags: ReadOnly, Keys: Key(1, RO|Access), Run: xrevrange,
			Since: "5.0.0", Syntax: "key end start [COUNT count]", Summary: "Lists the entries between two IDs, newest first."},
		{Name: "xread", Arity: -4, Flags: ReadOnly | Blocking, Keys: streamsFrom(1), FindKeys: readKeys, Run: xread,
			Since: "5.0.0", Syntax: "[COUNT count] [BLOCK milliseconds] STREAMS key ... id ...",
			Summary: "Lists the entries after an ID in each of some streams, and can wait for one."},

		{Name: "xreadgroup", Arity: -7, Flags: Write | Blocking, Keys: streamsFrom(4), FindKeys: readKeys, Run: xreadgroup,
			Since: "5.0.0", Syntax: "GROUP group consumer [COUNT count] [BLOCK milliseconds] [NOACK] STREAMS key ... id ...",
			Summary: "Gives a consumer entries that are new to its group, or those that it has pending, and can wait for one."},
		{Name: "xack", Arity: -4, Flags: Write | Fast, Keys: Key(1, RW|Update), Run: xack,
			Since: "5.0.0", Syntax: "key group id ...", Summary: "Marks a group's pending entries as dealt with."},
		{Name: "xpending", Arity: -3, Flags: ReadOnly, Keys: Key(1, RO|Access), Run: xpending, Tips: Nondeterministic,
			Since: "5.0.0", Syntax: "key group [[IDLE min-idle-time] start end count [consumer]]",
			Summary: "Sums up or lists a group's pending entries."},
		{Name: "xclaim", Arity: -6, Flags: Write | Fast, Keys: Key(1, RW|Update), Run: xclaim, Tips: Nondeterministic,
			Since: "5.0.0", Syntax: "key group consumer min-idle-time id ... [IDLE ms] [TIME unix-time-milliseconds] " +
				"[RETRYCOUNT count] [FORCE] [JUSTID] [LASTID lastid]",
			Summary: "Hands the given pending entries to a consumer if they have been idle long enough."},
		{Name: "xautoclaim", Arity: -6, Flags: Write | Fast, Keys: Key(1, RW|Delete), Run: xautoclaim, Tips: Nondeterministic,
			Since: "6.2.0", Syntax: "key group consumer min-idle-time start [COUNT count] [JUSTID]",
			Summary: "Scans for pending entries that have been idle long enough, and hands them to a consumer."},

		{Name: "xgroup", Arity: -2, Since: "5.0.0", Summary: "Manages consumer groups."},
		{Name: "xgroup|create", Arity: -5, Flags: Write | DenyOOM, Keys: Key(2, RW|Insert), Run: xgroupCreate,
			Since: "5.0.0", Syntax: "key group <id | $> [MKSTREAM] [ENTRIESREAD entries-read]",
			Summary: "Adds a group that reads from after an ID."},
		{Name: "xgroup|setid", Arity: -5, Flags: Write, Keys: Key(2, RW|Update), Run: xgroupSetID,
			Since: "5.0.0", Syntax: "key group <id | $> [ENTRIESREAD entries-read]", Summary: "Has a group read on from after an ID."},
		{Name: "xgroup|destroy", Arity: 4, Flags: Write, Keys: Key(2, RW|Delete), Run: xgroupDestroy,
			Since: "5.0.0", Syntax: "key group", Summary: "Removes a group."},
		{Name: "xgroup|createconsumer", Arity: 5, Flags: Write | DenyOOM, Keys: Key(2, RW|Insert), Run: xgroupCreateConsumer,
			Since: "6.2.0", Syntax: "key group consumer", Summary: "Adds a consumer to a group."},
		{Name: "xgroup|delconsumer", Arity: 5, Flags: Write, Keys: Key(2, RW|Delete), Run: xgroupDelConsumer,
			Since: "5.0.0", Syntax: "key group consumer", Summary: "Removes a consumer, and forgets what it has pending."},
		Help("xgroup", "5.0.0"),

		{Name: "xinfo", Arity: -2, Since: "5.0.0", Summary: "Describes streams, groups and consumers."},
		{Name: "xinfo|stream", Arity: -3, Flags: ReadOnly, Keys: Key(2, RO|Access), Run: xinfo(xinfoStream),
			Since: "5.0.0", Syntax: "key [FULL [COUNT count]]", Summary: "Describes a stream, briefly or with its entries and groups."},
		{Name: "xinfo|groups", Arity: 3, Flags: ReadOnly, Keys: Key(2, RO|Access), Run: xinfo(xinfoGroups),
			Since: "5.0.0", Syntax: "key", Summary: "Describes a stream's groups."},
		{Name: "xinfo|consumers", Arity: 4, Flags: ReadOnly, Keys: Key(2, RO|Access), Run: xinfo(xinfoConsumers), Tips: Nondeterministic,
			Since: "5.0.0", Syntax: "key group", Summary: "Describes a group's consumers."},
		Help("xinfo", "5.0.0"),
	}}
}
