// Package setcmd holds the commands on sets.
package setcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const (
		read = RO | Access
		take = RW | Access | Delete
		grow = Write | DenyOOM
	)
	storeKeys := func(destination KeyUse) []KeySpec {
		return append(Key(1, destination|Update), KeyRange(2, -1, read)...)
	}
	return Group{Name: "set", ACL: CatSet, Specs: []Spec{
		{Name: "sismember", Arity: 3, Flags: ReadOnly | Fast | FindsMember, Keys: Key(1, RO), Run: sismember,
			Since: "1.0.0", Syntax: "key member", Summary: "Tells whether a set has a member."},
		{Name: "smismember", Arity: -3, Flags: ReadOnly | Fast | FindsMember, Keys: Key(1, read), Run: smismember,
			Since: "6.2.0", Syntax: "key member ...", Summary: "Tells which of several members a set has."},
		{Name: "scard", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO), Run: scard,
			Since: "1.0.0", Syntax: "key", Summary: "Counts the members of a set."},
		{Name: "smembers", Arity: 2, Flags: ReadOnly, Keys: Key(1, read), Run: smembers,
			Since: "1.0.0", Syntax: "key", Summary: "Reads a whole set.", Tips: Unordered},
		{Name: "sscan", Arity: -3, Flags: ReadOnly, Keys: Key(1, read), Run: sscan,
			Since: "2.8.0", Syntax: "key cursor [MATCH pattern] [COUNT count]", Summary: "Reads a set a few members at a time.",
			Tips: Nondeterministic},

		{Name: "sadd", Arity: -3, Flags: grow | Fast | FindsMember, Keys: Key(1, RW|Insert), Run: sadd,
			Since: "1.0.0", Syntax: "key member ...", Summary: "Puts members in a set, and counts the new ones."},
		{Name: "srem", Arity: -3, Flags: Write | Fast | FindsMember, Keys: Key(1, RW|Delete), Run: srem,
			Since: "1.0.0", Syntax: "key member ...", Summary: "Takes members out of a set."},
		{Name: "smove", Arity: 4, Flags: Write | Fast, Keys: append(Key(1, take), Key(2, RW|Insert)...), Run: smove,
			Since: "1.0.0", Syntax: "source destination member", Summary: "Takes a member out of one set and puts it in another."},

		{Name: "srandmember", Arity: -2, Flags: ReadOnly, Keys: Key(1, read), Run: srandmember,
			Since: "1.0.0", Syntax: "key [count]", Summary: "Picks members of a set at random.", Tips: Nondeterministic},
		{Name: "spop", Arity: -2, Flags: Write | Fast, Keys: Key(1, take), Run: spop,
			Since: "1.0.0", Syntax: "key [count]", Summary: "Picks members of a set at random and takes them out.", Tips: Nondeterministic},

		{Name: "sinter", Arity: -2, Flags: ReadOnly, Keys: KeyRange(1, -1, read), Run: sinter,
			Since: "1.0.0", Syntax: "key ...", Summary: "Lists the members that are in all of some sets.", Tips: Unordered},
		{Name: "sintercard", Arity: -3, Flags: ReadOnly, Keys: CountedKeys(1, read), Run: sintercard,
			Since: "7.0.0", Syntax: "numkeys key ... [LIMIT limit]", Summary: "Counts the members that are in all of some sets."},
		{Name: "sinterstore", Arity: -3, Flags: grow, Keys: storeKeys(RW), Run: store(intersection),
			Since: "1.0.0", Syntax: "destination key ...", Summary: "Makes a set of the members that are in all of some sets."},
		{Name: "sunion", Arity: -2, Flags: ReadOnly, Keys: KeyRange(1, -1, read), Run: show(union),
			Since: "1.0.0", Syntax: "key ...", Summary: "Lists the members that are in any of some sets.", Tips: Unordered},
		{Name: "sunionstore", Arity: -3, Flags: grow, Keys: storeKeys(OW), Run: store(union),
			Since: "1.0.0", Syntax: "destination key ...", Summary: "Makes a set of the members that are in any of some sets."},
		{Name: "sdiff", Arity: -2, Flags: ReadOnly, Keys: KeyRange(1, -1, read), Run: show(difference),
			Since: "1.0.0", Syntax: "key ...", Summary: "Lists the members that are only in the first of some sets.", Tips: Unordered},
		{Name: "sdiffstore", Arity: -3, Flags: grow, Keys: storeKeys(OW), Run: store(difference),
			Since: "1.0.0", Syntax: "destination key ...", Summary: "Makes a set of the members that are only in the first of some sets."},
	}}
}
