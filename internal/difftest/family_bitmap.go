package difftest

import "math/rand/v2"

func bitmapFamily() family {
	const (
		largest = 1<<32 - 1 // offset
		get     = "GET type place"
		write   = "[OVERFLOW (WRAP|SAT)] (SET|INCRBY) type place operand"
		checked = "OVERFLOW FAIL (SET|INCRBY) type place operand"
	)
	offset := mostly(between(0, 200), between(-1, 3000))
	return family{
		name: "bitmap",
		words: words{
			"offset":  offset,
			"place":   mostly(offset, prefixed("#", between(-1, 12))),
			"bit":     mostly(between(0, 1), between(-1, 2)),
			"edge":    anyOf(between(-12, 12), between(-400, 400)),
			"type":    anyOf(prefixed("i", between(0, 65)), prefixed("u", between(0, 65)), oneOf("i1", "u1", "i8", "u8", "i64", "u63")),
			"operand": anyOf(between(-2, 2), between(-300, 300), extremeInteger()),
		},
		commands: []command{
			{template: "SETBIT key offset bit", weight: often, guard: outside(2, 10000, largest)},
			{template: "GETBIT key offset"},
			{template: "BITCOUNT key [edge edge [BYTE|BIT]]", weight: often},
			{template: "BITPOS key bit [edge [edge [BYTE|BIT]]]", weight: often},
			{template: "BITOP (AND|OR|XOR) key key..."},
			{template: "BITOP NOT key key"},
			{template: "BITFIELD key (" + get + "|" + write + ")...", weight: often, guard: fieldsOutside(10000, largest)},
			// Redis does not tell watchers of the padding that a refused write leaves.
			{
				template: "BITFIELD key (" + get + "|" + write + "|" + checked + ")...",
				guard:    fieldsOutside(10000, largest), before: []command{{template: "UNWATCH"}},
			},
			{template: "BITFIELD_RO key [(" + get + ")...]"},
			{template: "BITFIELD_RO key " + write, weight: rare},
		},
	}
}

func prefixed(prefix string, w word) word {
	return func(r *rand.Rand) string { return prefix + w(r) }
}

// fieldsOutside rejects a request in which an integer from least to most follows what may be a field's type.
func fieldsOutside(least, most int64) guard {
	return func(args []string) bool {
		for i, arg := range args[1:] {
			if before := args[i]; before != "" && (before[0] == 'i' || before[0] == 'u') && isWithin(arg, least, most) {
				return false
			}
		}
		return true
	}
}
