// Package hllcmd holds the commands on HyperLogLogs, which are strings in the format of package hll.
package hllcmd

import . "gyre/internal/command"

// Commands declares the family, for one server.
func Commands() Group {
	const grow = Write | DenyOOM
	w := new(workspace)
	return Group{Name: "hyperloglog", ACL: CatHyperLogLog, Specs: []Spec{
		{Name: "pfadd", Arity: -2, Flags: grow | Fast, Keys: Key(1, RW|Insert), Run: w.pfadd,
			Since: "2.8.9", Syntax: "key [element ...]", Summary: "Adds elements to a HyperLogLog."},
		// It reads, but it may also refresh the count cached in the value.
		{Name: "pfcount", Arity: -2, Flags: ReadOnly | MayReplicate, Keys: KeyRange(1, -1, RW|Access), Run: w.pfcount,
			Since: "2.8.9", Syntax: "key ...", Summary: "Estimates how many distinct elements some HyperLogLogs have seen."},
		{Name: "pfmerge", Arity: -2, Flags: grow, Keys: append(Key(1, RW|Access|Insert), KeyRange(2, -1, RO|Access)...), Run: w.pfmerge,
			FindKeys: pfmergeKeys,
			Since:    "2.8.9", Syntax: "destkey [sourcekey ...]", Summary: "Adds to one HyperLogLog all that others have seen."},
		{Name: "pfdebug", Arity: 3, Flags: grow | Admin | System, Keys: Key(2, RW|Access), Run: w.pfdebug,
			Since: "2.8.9", Syntax: "<GETREG | DECODE | ENCODING | TODENSE> key", Summary: "Shows or changes the inner form of a HyperLogLog."},
		{Name: "pfselftest", Arity: 1, Flags: Admin | System, Run: pfselftest,
			Since: "2.8.9", Summary: "Checks the server's HyperLogLog arithmetic."},
	}}
}
