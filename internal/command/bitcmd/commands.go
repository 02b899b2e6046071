// Package bitcmd holds the commands that treat a string as a row of bits.
package bitcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const (
		read   = RO | Access
		change = RW | Access | Update
		grow   = Write | DenyOOM
	)
	return Group{Name: "bitmap", ACL: CatBitmap, Specs: []Spec{
		{Name: "getbit", Arity: 3, Flags: ReadOnly | Fast, Keys: Key(1, read), Run: getbit,
			Since: "2.2.0", Syntax: "key offset", Summary: "Reads one bit of a string."},
		{Name: "setbit", Arity: 4, Flags: grow, Keys: Key(1, change), Run: setbit,
			Since: "2.2.0", Syntax: "key offset value", Summary: "Writes one bit, padding the string with zeros, and gives the old one."},
		{Name: "bitcount", Arity: -2, Flags: ReadOnly, Keys: Key(1, read), Run: bitcount,
			Since: "2.6.0", Syntax: "key [start end [BYTE | BIT]]", Summary: "Counts the ones in a string, or in part of it."},
		{Name: "bitpos", Arity: -3, Flags: ReadOnly, Keys: Key(1, read), Run: bitpos,
			Since: "2.8.7", Syntax: "key bit [start [end [BYTE | BIT]]]", Summary: "Finds the first one or zero in a string, or in part of it."},
		{Name: "bitop", Arity: -4, Flags: grow, Keys: append(Key(2, OW|Update), KeyRange(3, -1, read)...), Run: bitop,
			Since: "2.6.0", Syntax: "<AND | OR | XOR | NOT> destkey key ...", Summary: "Combines strings bit by bit and stores the result."},
		{Name: "bitfield", Arity: -2, Flags: grow, Keys: Key(1, change|VariableFlags), FindKeys: bitfieldKeys, Run: bitfield,
			Since: "3.2.0", Summary: "Reads, writes and adds to integers of any width within a string.",
			Syntax: "key [GET encoding offset | [OVERFLOW <WRAP | SAT | FAIL>] <SET encoding offset value | INCRBY encoding offset increment>] ..."},
		{Name: "bitfield_ro", Arity: -2, Flags: ReadOnly | Fast, Keys: Key(1, read), Run: bitfield,
			Since: "6.0.0", Syntax: "key [GET encoding offset] ...", Summary: "Reads integers of any width within a string."},
	}}
}
