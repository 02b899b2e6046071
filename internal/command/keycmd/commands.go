// Package keycmd holds the commands on keys of any type and on whole databases.
package keycmd

import (
	"slices"

	. "gyre/internal/command"
)

// Commands declares the commands on keys.
func Commands() Group {
	const summed = "request_policy:multi_shard response_policy:agg_sum"
	var (
		seconds, millis         = TimeUnit{Millis: 1000}, TimeUnit{Millis: 1}
		unixSeconds, unixMillis = TimeUnit{Millis: 1000, Absolute: true}, TimeUnit{Millis: 1, Absolute: true}
	)
	return Group{Name: "generic", ACL: CatKeyspace, Specs: []Spec{
		{Name: "del", Arity: -2, Flags: Write, Keys: KeyRange(1, -1, RM|Delete), Run: del, Tips: summed,
			Since: "1.0.0", Syntax: "key ...", Summary: "Deletes keys."},
		{Name: "unlink", Arity: -2, Flags: Write | Fast, Keys: KeyRange(1, -1, RM|Delete), Run: del, Tips: summed,
			Since: "4.0.0", Syntax: "key ...", Summary: "Deletes keys, just as DEL does."},
		{Name: "exists", Arity: -2, Flags: ReadOnly | Fast, Keys: KeyRange(1, -1, RO), Run: exists, Tips: summed,
			Since: "1.0.0", Syntax: "key ...", Summary: "Counts the given keys that exist."},
		{Name: "touch", Arity: -2, Flags: ReadOnly | Fast, Keys: KeyRange(1, -1, RO), Run: touch, Tips: summed,
			Since: "3.2.1", Syntax: "key ...", Summary: "Marks keys as recently used, and counts those that exist."},
		{Name: "type", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO), Run: typeOf,
			Since: "1.0.0", Syntax: "key", Summary: "Names the type of a key's value."},

		{Name: "keys", Arity: 2, Flags: ReadOnly, ACL: CatDangerous, Run: keys, Tips: "request_policy:all_shards " + Unordered,
			Since: "1.0.0", Syntax: "pattern", Summary: "Lists every key that matches a pattern, in one go."},
		{Name: "scan", Arity: -2, Flags: ReadOnly | Sweeping, Run: scan,
			Tips:  Nondeterministic + " request_policy:special response_policy:special",
			Since: "2.8.0", Syntax: "cursor [MATCH pattern] [COUNT count] [TYPE type]", Summary: "Lists keys a few at a time."},
		{Name: "randomkey", Arity: 1, Flags: ReadOnly | Sweeping, Run: randomkey,
			Tips:  "request_policy:all_shards response_policy:special " + Nondeterministic,
			Since: "1.0.0", Summary: "Picks a key at random."},

		{Name: "rename", Arity: 3, Flags: Write, Keys: slices.Concat(Key(1, RW|Access|Delete), Key(2, OW|Update)), Run: rename,
			Since: "1.0.0", Syntax: "key newkey", Summary: "Moves a value to another key, replacing what that holds."},
		{Name: "renamenx", Arity: 3, Flags: Write | Fast, Keys: slices.Concat(Key(1, RW|Access|Delete), Key(2, OW|Insert)), Run: renamenx,
			Since: "1.0.0", Syntax: "key newkey", Summary: "Moves a value to another key if that is missing."},
		{Name: "move", Arity: 3, Flags: Write | Fast, Keys: Key(1, RW|Access|Update), Run: move,
			Since: "1.0.0", Syntax: "key db", Summary: "Moves a key to a database that lacks it."},
		{Name: "copy", Arity: -3, Flags: Write | DenyOOM, Keys: slices.Concat(Key(1, RO|Access), Key(2, OW|Update)), Run: copyKey,
			Since: "6.2.0", Syntax: "source destination [DB destination-db] [REPLACE]", Summary: "Copies a value and its deadline to another key."},

		{Name: "expire", Arity: -3, Flags: Write | Fast, Keys: Key(1, RW|Update), Run: expire(seconds),
			Since: "1.0.0", Syntax: "key seconds [NX | XX | GT | LT]", Summary: "Has a key expire in some seconds."},
		{Name: "pexpire", Arity: -3, Flags: Write | Fast, Keys: Key(1, RW|Update), Run: expire(millis),
			Since: "2.6.0", Syntax: "key milliseconds [NX | XX | GT | LT]", Summary: "Has a key expire in some milliseconds."},
		{Name: "expireat", Arity: -3, Flags: Write | Fast, Keys: Key(1, RW|Update), Run: expire(unixSeconds),
			Since: "1.2.0", Syntax: "key unix-time-seconds [NX | XX | GT | LT]", Summary: "Has a key expire at a Unix time in seconds."},
		{Name: "pexpireat", Arity: -3, Flags: Write | Fast, Keys: Key(1, RW|Update), Run: expire(unixMillis),
			Since: "2.6.0", Syntax: "key unix-time-milliseconds [NX | XX | GT | LT]", Summary: "Has a key expire at a Unix time in milliseconds."},
		{Name: "persist", Arity: 2, Flags: Write | Fast, Keys: Key(1, RW|Update), Run: persist,
			Since: "2.2.0", Syntax: "key", Summary: "Clears a key's deadline."},
		{Name: "ttl", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO|Access), Run: ttl(seconds), Tips: Nondeterministic,
			Since: "1.0.0", Syntax: "key", Summary: "Tells how many seconds a key has left."},
		{Name: "pttl", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO|Access), Run: ttl(millis), Tips: Nondeterministic,
			Since: "2.6.0", Syntax: "key", Summary: "Tells how many milliseconds a key has left."},
		{Name: "expiretime", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO|Access), Run: ttl(unixSeconds),
			Since: "7.0.0", Syntax: "key", Summary: "Tells a key's deadline as a Unix time in seconds."},
		{Name: "pexpiretime", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO|Access), Run: ttl(unixMillis),
			Since: "7.0.0", Syntax: "key", Summary: "Tells a key's deadline as a Unix time in milliseconds."},

		{Name: "object", Arity: -2, Since: "2.2.3", Summary: "Describes how a key is stored."},
		{Name: "object|encoding", Arity: 3, Flags: ReadOnly, Keys: Key(2, RO), Run: object(objectEncoding), Tips: Nondeterministic,
			Since: "2.2.3", Syntax: "key", Summary: "Names the form that a value has."},
		{Name: "object|refcount", Arity: 3, Flags: ReadOnly, Keys: Key(2, RO), Run: object(objectRefcount), Tips: Nondeterministic,
			Since: "2.2.3", Syntax: "key", Summary: "Counts the owners of a value: always one, as values are never shared."},
		{Name: "object|idletime", Arity: 3, Flags: ReadOnly, Keys: Key(2, RO), Run: object(objectIdletime), Tips: Nondeterministic,
			Since: "2.2.3", Syntax: "key", Summary: "Tells how many seconds ago a key was last used."},
		{Name: "object|freq", Arity: 3, Flags: ReadOnly, Keys: Key(2, RO), Run: object(objectFreq), Tips: Nondeterministic,
			Since: "4.0.0", Syntax: "key", Summary: "Tells a key's logarithmic use count, under an LFU eviction policy."},
		Help("object", "6.2.0"),
	}}
}

// DatabaseCommands declares the commands on whole databases. FLUSHALL ends by
// calling afterFlushAll.
func DatabaseCommands(afterFlushAll func()) Group {
	return Group{Name: "server", ACL: CatKeyspace, Specs: []Spec{
		{Name: "dbsize", Arity: 1, Flags: ReadOnly | Fast, Run: dbsize, Tips: "request_policy:all_shards response_policy:agg_sum",
			Since: "1.0.0", Summary: "Counts the keys in the selected database."},
		{Name: "flushdb", Arity: -1, Flags: Write, ACL: CatDangerous, Run: flushdb, Tips: ToAllShards,
			Since: "1.0.0", Syntax: "[ASYNC | SYNC]", Summary: "Deletes every key in the selected database."},
		{Name: "flushall", Arity: -1, Flags: Write, ACL: CatDangerous, Run: flushall(afterFlushAll), Tips: ToAllShards,
			Since: "1.0.0", Syntax: "[ASYNC | SYNC]", Summary: "Deletes every key in every database."},
		{Name: "swapdb", Arity: 3, Flags: Write | Fast, ACL: CatDangerous, Run: swapdb,
			Since: "4.0.0", Syntax: "index1 index2", Summary: "Exchanges the contents of two databases."},
	}}
}
