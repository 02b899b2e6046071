// Package listcmd holds the commands on lists.
package listcmd

import (
	"slices"

	. "gyre/internal/command"
)

// Commands declares the family.
func Commands() Group {
	const (
		read = RO | Access
		add  = RW | Insert
		take = RW | Access | Delete
		grow = Write | DenyOOM
		wait = Write | Blocking

		ends     = "<LEFT | RIGHT> <LEFT | RIGHT>"
		multiPop = "numkeys key ... <LEFT | RIGHT> [COUNT count]"
	)
	moved := slices.Concat(Key(1, take), Key(2, add))
	return Group{Name: "list", ACL: CatList, Specs: []Spec{
		{Name: "lpush", Arity: -3, Flags: grow | Fast, Keys: Key(1, add), Run: left.push,
			Since: "1.0.0", Syntax: "key element ...", Summary: "Adds elements at the head of a list."},
		{Name: "rpush", Arity: -3, Flags: grow | Fast, Keys: Key(1, add), Run: right.push,
			Since: "1.0.0", Syntax: "key element ...", Summary: "Adds elements at the tail of a list."},
		{Name: "lpushx", Arity: -3, Flags: grow | Fast, Keys: Key(1, add), Run: left.pushIfExists,
			Since: "2.2.0", Syntax: "key element ...", Summary: "Adds elements at the head of a list that exists."},
		{Name: "rpushx", Arity: -3, Flags: grow | Fast, Keys: Key(1, add), Run: right.pushIfExists,
			Since: "2.2.0", Syntax: "key element ...", Summary: "Adds elements at the tail of a list that exists."},

		{Name: "lpop", Arity: -2, Flags: Write | Fast, Keys: Key(1, take), Run: left.pop,
			Since: "1.0.0", Syntax: "key [count]", Summary: "Takes elements from the head of a list."},
		{Name: "rpop", Arity: -2, Flags: Write | Fast, Keys: Key(1, take), Run: right.pop,
			Since: "1.0.0", Syntax: "key [count]", Summary: "Takes elements from the tail of a list."},
		{Name: "blpop", Arity: -3, Flags: wait, Keys: KeyRange(1, -2, take), Run: left.popOrWait,
			Since: "2.0.0", Syntax: "key ... timeout", Summary: "Takes the head of the first list that exists, or waits for one."},
		{Name: "brpop", Arity: -3, Flags: wait, Keys: KeyRange(1, -2, take), Run: right.popOrWait,
			Since: "2.0.0", Syntax: "key ... timeout", Summary: "Takes the tail of the first list that exists, or waits for one."},
		{Name: "lmpop", Arity: -4, Flags: Write, Keys: CountedKeys(1, take), Run: lmpop,
			Since: "7.0.0", Syntax: multiPop, Summary: "Takes elements from the first list that exists."},
		{Name: "blmpop", Arity: -5, Flags: wait, Keys: CountedKeys(2, take), Run: blmpop,
			Since: "7.0.0", Syntax: "timeout " + multiPop, Summary: "Takes elements from the first list that exists, or waits for one."},

		{Name: "lmove", Arity: 5, Flags: grow | Brief, Keys: moved, Run: lmove,
			Since: "6.2.0", Syntax: "source destination " + ends, Summary: "Moves an element from an end of one list to an end of another."},
		{Name: "blmove", Arity: 6, Flags: grow | wait, Keys: moved, Run: blmove,
			Since: "6.2.0", Syntax: "source destination " + ends + " timeout", Summary: "Moves an element between lists, or waits for one."},
		{Name: "rpoplpush", Arity: 3, Flags: grow | Brief, Keys: moved, Run: rpoplpush,
			Since: "1.2.0", Syntax: "source destination", Summary: "Moves the tail of one list to the head of another.",
			Replaced: "6.2.0: LMOVE with RIGHT LEFT"},
		{Name: "brpoplpush", Arity: 4, Flags: grow | wait, Keys: moved, Run: brpoplpush,
			Since: "2.2.0", Syntax: "source destination timeout", Summary: "Moves the tail of one list to the head of another, or waits for one.",
			Replaced: "6.2.0: BLMOVE with RIGHT LEFT"},

		{Name: "llen", Arity: 2, Flags: ReadOnly | Fast, Keys: Key(1, RO), Run: llen,
			Since: "1.0.0", Syntax: "key", Summary: "Counts the elements of a list."},
		{Name: "lindex", Arity: 3, Flags: ReadOnly, Keys: Key(1, read), Run: lindex,
			Since: "1.0.0", Syntax: "key index", Summary: "Reads the element at an index."},
		{Name: "lrange", Arity: 4, Flags: ReadOnly, Keys: Key(1, read), Run: lrange,
			Since: "1.0.0", Syntax: "key start stop", Summary: "Reads the elements between two indexes."},
		{Name: "lpos", Arity: -3, Flags: ReadOnly, Keys: Key(1, read), Run: lpos,
			Since: "6.0.6", Syntax: "key element [RANK rank] [COUNT num-matches] [MAXLEN len]", Summary: "Finds where an element is in a list."},

		{Name: "lset", Arity: 4, Flags: grow, Keys: Key(1, RW|Update), Run: lset,
			Since: "1.0.0", Syntax: "key index element", Summary: "Replaces the element at an index."},
		{Name: "linsert", Arity: 5, Flags: grow, Keys: Key(1, add), Run: linsert,
			Since: "2.2.0", Syntax: "key <BEFORE | AFTER> pivot element", Summary: "Adds an element next to another."},
		{Name: "lrem", Arity: 4, Flags: Write, Keys: Key(1, RW|Delete), Run: lrem,
			Since: "1.0.0", Syntax: "key count element", Summary: "Removes occurrences of an element."},
		{Name: "ltrim", Arity: 4, Flags: Write, Keys: Key(1, RW|Delete), Run: ltrim,
			Since: "1.0.0", Syntax: "key start stop", Summary: "Keeps only the elements between two indexes."},
	}}
}
