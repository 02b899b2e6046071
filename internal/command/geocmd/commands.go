// Package geocmd holds the geo commands. They work on sorted sets whose scores
// are the hashes of package geo.
package geocmd

import . "gyre/internal/command"

// Commands declares the family.
func Commands() Group {
	const (
		read      = RO | Access
		overwrite = OW | Update
		grow      = Write | DenyOOM

		unit     = "M | KM | FT | MI"
		circle   = " radius <" + unit + ">"
		area     = " <FROMMEMBER member | FROMLONLAT longitude latitude> <BYRADIUS" + circle + " | BYBOX width height <" + unit + ">>"
		choice   = " [ASC | DESC] [COUNT count [ANY]]"
		nearest  = " [COUNT count [ANY]] [ASC | DESC]"
		details  = " [WITHCOORD] [WITHDIST] [WITHHASH]"
		storing  = " [STORE key | STOREDIST key]"
		byPoint  = "key longitude latitude" + circle + details + nearest
		byMember = "key member" + circle + details + nearest
	)
	storingKeys := func(options int) []KeySpec {
		return append(Key(1, read),
			KeySpec{Use: overwrite, Keyword: "STORE", Index: options, Step: 1},
			KeySpec{Use: overwrite, Keyword: "STOREDIST", Index: options, Step: 1})
	}
	return Group{Name: "geo", ACL: CatGeo, Specs: []Spec{
		{Name: "geoadd", Arity: -5, Flags: grow, Keys: Key(1, RW|Update), Run: geoadd,
			Since: "3.2.0", Syntax: "key [NX | XX] [CH] <longitude latitude member> ...", Summary: "Adds or moves members of a geo index."},
		{Name: "geopos", Arity: -2, Flags: ReadOnly, Keys: Key(1, read), Run: geopos,
			Since: "3.2.0", Syntax: "key [member ...]", Summary: "Reads the longitudes and latitudes of members."},
		{Name: "geohash", Arity: -2, Flags: ReadOnly, Keys: Key(1, read), Run: geohash,
			Since: "3.2.0", Syntax: "key [member ...]", Summary: "Reads the positions of members as standard geohashes."},
		{Name: "geodist", Arity: -4, Flags: ReadOnly, Keys: Key(1, read), Run: geodist,
			Since: "3.2.0", Syntax: "key member1 member2 [" + unit + "]", Summary: "Measures the distance between two members."},

		{Name: "geosearch", Arity: -7, Flags: ReadOnly, Keys: Key(1, read), Run: form{}.run,
			Since: "6.2.0", Syntax: "key" + area + choice + details, Summary: "Finds the members in a circle or a box."},
		{Name: "geosearchstore", Arity: -8, Flags: grow, Keys: append(Key(1, overwrite), Key(2, read)...), Run: form{writes: true}.run,
			Since: "6.2.0", Syntax: "destination source" + area + choice + " [STOREDIST]", Summary: "Stores the members in a circle or a box."},

		{Name: "georadius", Arity: -6, Flags: grow, Keys: storingKeys(6), FindKeys: radiusKeys(6), Run: form{center: fromPoint, writes: true}.run,
			Since: "3.2.0", Syntax: byPoint + storing, Summary: "Finds or stores the members near a point.",
			Replaced: "6.2.0: GEOSEARCH or GEOSEARCHSTORE with BYRADIUS"},
		{Name: "georadius_ro", Arity: -6, Flags: ReadOnly, Keys: Key(1, read), Run: form{center: fromPoint}.run,
			Since: "3.2.10", Syntax: byPoint, Summary: "Finds the members near a point.",
			Replaced: "6.2.0: GEOSEARCH with BYRADIUS"},
		{Name: "georadiusbymember", Arity: -5, Flags: grow, Keys: storingKeys(5), FindKeys: radiusKeys(5), Run: form{center: fromMember, writes: true}.run,
			Since: "3.2.0", Syntax: byMember + storing, Summary: "Finds or stores the members near a member.",
			Replaced: "6.2.0: GEOSEARCH or GEOSEARCHSTORE with FROMMEMBER and BYRADIUS"},
		{Name: "georadiusbymember_ro", Arity: -5, Flags: ReadOnly, Keys: Key(1, read), Run: form{center: fromMember}.run,
			Since: "3.2.10", Syntax: byMember, Summary: "Finds the members near a member.",
			Replaced: "6.2.0: GEOSEARCH with FROMMEMBER and BYRADIUS"},
	}}
}

// radiusKeys finds the keys of a request whose options start at the given
// index. Of several STOREs the last counts, and a key spec sees only the first.
func radiusKeys(options int) func([]KeyRef, [][]byte) []KeyRef {
	return func(keys []KeyRef, args [][]byte) []KeyRef {
		keys = append(keys, KeyRef{Index: 1, Use: RO | Access})
		for i := options; i+1 < len(args); i++ {
			if Is(args[i], "store") || Is(args[i], "storedist") {
				i++
				keys = append(keys, KeyRef{Index: i, Use: OW | Update})
			}
		}
		return keys
	}
}
