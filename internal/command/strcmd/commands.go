// Package strcmd holds the commands on strings.
package strcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const (
		read   = RO | Access
		change = RW | Access | Update
		grow   = Write | DenyOOM
	)
	pairs := func(use KeyUse) []KeySpec { return []KeySpec{{Use: use, Index: 1, Last: -1, Step: 2}} }
	return Group{Name: "string", ACL: CatString, Specs: []Spec{
		{Name: "get", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, read), Run: get,
			Since: "1.0.0", Syntax: "key", Summary: "Reads a string."},
		{Name: "mget", Arity: -2, Flags: ReadOnly | Fast, Keys: KeyRange(1, -1, read), Run: mget,
			Since: "1.0.0", Syntax: "key ...", Summary: "Reads several strings.", Tips: "request_policy:multi_shard"},
		{Name: "getdel", Arity: 2, Flags: Write | Fast, Keys: Key(1, RW|Access|Delete), Run: getdel,
			Since: "6.2.0", Syntax: "key", Summary: "Reads a string and deletes its key."},
		{Name: "getex", Arity: -2, Flags: Write | Fast, Keys: Key(1, change), Run: getex,
			Since: "6.2.0", Summary: "Reads a string and sets or clears its deadline.",
			Syntax: "key [EX seconds | PX milliseconds | EXAT unix-time-seconds | PXAT unix-time-milliseconds | PERSIST]"},
		{Name: "strlen", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO), Run: strlen,
			Since: "2.2.0", Syntax: "key", Summary: "Measures a string in bytes."},

		{Name: "set", Arity: -3, Flags: grow | Brief, Keys: Key(1, change|VariableFlags), FindKeys: setKeys, Run: set,
			Since: "1.0.0", Summary: "Stores a string, in place of a value of any type.",
			Syntax: "key value [NX | XX] [GET] [EX seconds | PX milliseconds | EXAT unix-time-seconds | PXAT unix-time-milliseconds | KEEPTTL]"},
		{Name: "setnx", Arity: 3, Flags: grow | Fast, Keys: Key(1, OW|Insert), Run: setnx,
			Since: "1.0.0", Syntax: "key value", Summary: "Stores a string if the key is missing.", Replaced: "2.6.12: SET with NX"},
		{Name: "setex", Arity: 4, Flags: grow | Brief, Keys: Key(1, OW|Update), Run: setWithin(1000),
			Since: "2.0.0", Syntax: "key seconds value", Summary: "Stores a string for some seconds.", Replaced: "2.6.12: SET with EX"},
		{Name: "psetex", Arity: 4, Flags: grow | Brief, Keys: Key(1, OW|Update), Run: setWithin(1),
			Since: "2.6.0", Syntax: "key milliseconds value", Summary: "Stores a string for some milliseconds.", Replaced: "2.6.12: SET with PX"},
		{Name: "getset", Arity: 3, Flags: grow | Fast, Keys: Key(1, change), Run: getset,
			Since: "1.0.0", Syntax: "key value", Summary: "Stores a string and gives the one it replaces.", Replaced: "6.2.0: SET with GET"},
		{Name: "mset", Arity: -3, Flags: grow, Keys: pairs(OW | Update), Run: mset,
			Since: "1.0.1", Syntax: "<key value> ...", Summary: "Stores several strings in one step.",
			Tips: "request_policy:multi_shard response_policy:all_succeeded"},
		{Name: "msetnx", Arity: -3, Flags: grow, Keys: pairs(OW | Insert), Run: msetnx,
			Since: "1.0.1", Syntax: "<key value> ...", Summary: "Stores several strings if all their keys are missing."},

		{Name: "append", Arity: 3, Flags: grow | Fast, Keys: Key(1, RW|Insert), Run: appendString,
			Since: "2.0.0", Syntax: "key value", Summary: "Adds bytes to the end of a string."},
		{Name: "setrange", Arity: 4, Flags: grow, Keys: Key(1, RW|Update), Run: setrange,
			Since: "2.2.0", Syntax: "key offset value", Summary: "Overwrites bytes at an offset, padding the string with zeros."},
		{Name: "getrange", Arity: 4, Flags: ReadOnly, Keys: Key(1, read), Run: getrange,
			Since: "2.4.0", Syntax: "key start end", Summary: "Reads the bytes between two offsets."},
		{Name: "substr", Arity: 4, Flags: ReadOnly, Keys: Key(1, read), Run: getrange,
			Since: "1.0.0", Syntax: "key start end", Summary: "Reads the bytes between two offsets.", Replaced: "2.0.0: GETRANGE"},
		{Name: "lcs", Arity: -3, Flags: ReadOnly, Keys: KeyRange(1, 2, read), Run: lcs,
			Since: "7.0.0", Summary: "Finds the longest subsequence that two strings share.",
			Syntax: "key1 key2 [LEN] [IDX] [MINMATCHLEN min-match-len] [WITHMATCHLEN]"},

		{Name: "incr", Arity: 2, Flags: grow | Fast, Keys: Key(1, change), Run: incr,
			Since: "1.0.0", Syntax: "key", Summary: "Adds one to a counter."},
		{Name: "decr", Arity: 2, Flags: grow | Fast, Keys: Key(1, change), Run: decr,
			Since: "1.0.0", Syntax: "key", Summary: "Takes one from a counter."},
		{Name: "incrby", Arity: 3, Flags: grow | Fast, Keys: Key(1, change), Run: incrby,
			Since: "1.0.0", Syntax: "key increment", Summary: "Adds an integer to a counter."},
		{Name: "decrby", Arity: 3, Flags: grow | Fast, Keys: Key(1, change), Run: decrby,
			Since: "1.0.0", Syntax: "key decrement", Summary: "Takes an integer from a counter."},
		{Name: "incrbyfloat", Arity: 3, Flags: grow | Fast, Keys: Key(1, change), Run: incrbyfloat,
			Since: "2.6.0", Syntax: "key increment", Summary: "Adds a decimal number to the one a string holds."},
	}}
}
