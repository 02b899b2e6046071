// Package sortcmd holds SORT and SORT_RO.
package sortcmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const syntax = "key [BY pattern] [LIMIT offset count] [GET pattern] ... [ASC | DESC] [ALPHA]"
	source, byPattern := KeySpec{Use: RO | Access, Index: 1, Step: 1}, KeySpec{Use: RO | Access}
	return Group{Name: "generic", ACL: CatList | CatSet | CatSortedSet | CatDangerous, Specs: []Spec{
		{Name: "sort", Arity: -2, Flags: Write | DenyOOM, Run: sort,
			Keys: []KeySpec{source, byPattern, {Use: OW | Update}}, FindKeys: sortKeys,
			Since: "1.0.0", Syntax: syntax + " [STORE destination]",
			Summary: "Sorts a list, a set or a sorted set, and can store the result as a list."},
		{Name: "sort_ro", Arity: -2, Flags: ReadOnly, Run: sort,
			Keys: []KeySpec{source, byPattern}, FindKeys: sourceKey,
			Since: "7.0.0", Syntax: syntax, Summary: "Sorts a list, a set or a sorted set."},
	}}
}

func sourceKey(keys []KeyRef, _ [][]byte) []KeyRef {
	return append(keys, KeyRef{Index: 1, Use: RO | Access})
}

// sortKeys finds the source and the last destination. It skips the values of
// options as the parser does, so that the two always mean the same key.
func sortKeys(keys []KeyRef, args [][]byte) []KeyRef {
	keys = sourceKey(keys, args)
	store := 0
	for i := 2; i < len(args)-1; i++ {
		switch {
		case Is(args[i], "limit"):
			i += 2
		case Is(args[i], "by"), Is(args[i], "get"):
			i++
		case Is(args[i], "store"):
			i++
			store = i
		}
	}
	if store != 0 {
		keys = append(keys, KeyRef{Index: store, Use: OW | Update})
	}
	return keys
}
