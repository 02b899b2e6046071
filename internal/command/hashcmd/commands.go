// Package hashcmd holds the commands on hashes.
package hashcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const (
		read   = RO | Access
		change = RW | Access | Update
		grow   = Write | DenyOOM | Fast | FindsMember
	)
	return Group{Name: "hash", ACL: CatHash, Specs: []Spec{
		{Name: "hget", Arity: 3, Flags: ReadOnly | Fast | FindsMember, Keys: Key(1, read), Run: hget,
			Since: "2.0.0", Syntax: "key field", Summary: "Reads one field of a hash."},
		{Name: "hmget", Arity: -3, Flags: ReadOnly | Fast | FindsMember, Keys: Key(1, read), Run: hmget,
			Since: "2.0.0", Syntax: "key field ...", Summary: "Reads several fields of a hash."},
		{Name: "hexists", Arity: 3, Flags: ReadOnly | Fast | FindsMember, Keys: Key(1, RO), Run: hexists,
			Since: "2.0.0", Syntax: "key field", Summary: "Tells whether a hash has a field."},
		{Name: "hstrlen", Arity: 3, Flags: ReadOnly | Fast | FindsMember, Keys: Key(1, RO), Run: hstrlen,
			Since: "3.2.0", Syntax: "key field", Summary: "Measures a field's value in bytes."},
		{Name: "hlen", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO), Run: hlen,
			Since: "2.0.0", Syntax: "key", Summary: "Counts the fields of a hash."},

		{Name: "hgetall", Arity: 2, Flags: ReadOnly, Keys: Key(1, read), Run: hgetall,
			Since: "2.0.0", Syntax: "key", Summary: "Reads a whole hash.", Tips: Unordered},
		{Name: "hkeys", Arity: 2, Flags: ReadOnly, Keys: Key(1, read), Run: hkeys,
			Since: "2.0.0", Syntax: "key", Summary: "Lists the fields of a hash, without their values.", Tips: Unordered},
		{Name: "hvals", Arity: 2, Flags: ReadOnly, Keys: Key(1, read), Run: hvals,
			Since: "2.0.0", Syntax: "key", Summary: "Lists the values of a hash, without their fields.", Tips: Unordered},
		{Name: "hscan", Arity: -3, Flags: ReadOnly, Keys: Key(1, read), Run: hscan,
			Since: "2.8.0", Syntax: "key cursor [MATCH pattern] [COUNT count]", Summary: "Reads a hash a few fields at a time.",
			Tips: Nondeterministic},
		{Name: "hrandfield", Arity: -2, Flags: ReadOnly, Keys: Key(1, read), Run: hrandfield,
			Since: "6.2.0", Syntax: "key [count [WITHVALUES]]", Summary: "Picks fields of a hash at random.", Tips: Nondeterministic},

		{Name: "hset", Arity: -4, Flags: grow, Keys: Key(1, RW|Update), Run: hset,
			Since: "2.0.0", Syntax: "key <field value> ...", Summary: "Stores fields in a hash, and counts the new ones."},
		{Name: "hmset", Arity: -4, Flags: grow, Keys: Key(1, RW|Update), Run: hmset,
			Since: "2.0.0", Syntax: "key <field value> ...", Summary: "Stores fields in a hash.", Replaced: "4.0.0: HSET"},
		{Name: "hsetnx", Arity: 4, Flags: grow, Keys: Key(1, RW|Insert), Run: hsetnx,
			Since: "2.0.0", Syntax: "key field value", Summary: "Stores a field if the hash lacks it."},
		{Name: "hdel", Arity: -3, Flags: Write | Fast | FindsMember, Keys: Key(1, RW|Delete), Run: hdel,
			Since: "2.0.0", Syntax: "key field ...", Summary: "Takes fields out of a hash."},

		{Name: "hincrby", Arity: 4, Flags: grow, Keys: Key(1, change), Run: hincrby,
			Since: "2.0.0", Syntax: "key field increment", Summary: "Adds an integer to a counter in a hash."},
		{Name: "hincrbyfloat", Arity: 4, Flags: grow, Keys: Key(1, change), Run: hincrbyfloat,
			Since: "2.6.0", Syntax: "key field increment", Summary: "Adds a decimal number to the one a field holds."},
	}}
}
