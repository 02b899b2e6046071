package difftest

import (
	"slices"
	"strings"
)

// SORT makes Redis change a sorted set's encoding, so each one on a shared key is undone.
func sortFamily() family {
	const (
		window  = " [LIMIT index index] [ASC|DESC]"
		options = window + " [ALPHA] [BY weights] [(GET lookup)...]"
	)
	weights := oneOf("k*", "sort:weight:*", "sort:hash:*->F", "sort:*ash:1->F", "sort:hash:*->", "*")
	// Redis' SORT takes a range error that an earlier command left in C's errno
	// for its own. Parsing a good number clears it.
	clean := []command{{template: "ZADD sort:missing XX 0.5 a"}}
	return family{
		name: "sort",
		words: words{
			"digit":     between(0, 9),
			"weights":   weights,
			"lookup":    mostly(weights, oneOf("#", "nothing")),
			"weightkey": oneOf("sort:weight:1", "sort:weight:2", "sort:weight:3", "sort:weight:4"),
			"hashkey":   oneOf("sort:hash:1", "sort:hash:2", "sort:hash:3"),
			"weight":    mostly(anyOf(between(-3, 3), sharedWords()["float"]), malformed()),
			"ordered":   oneOf(orderedKeys()...),
		},
		commands: []command{
			{template: "(RPUSH|SADD) key (digit|digit|digit|weight)..."},
			{template: "ZADD key (digit digit)..."},
			{template: "RPUSH sort:list digit..."},
			// SORT unpacks this one in Redis, which then keeps the sign of a zero.
			{template: "ZADD sort:zset (digit digit)...", weight: seldom, guard: func(args []string) bool { return !slices.Contains(args, "-0") }},
			{template: "SET weightkey weight"},
			{template: "HSET hashkey F weight"},
			{template: "DEL (key|ordered)"},
			undone(command{before: clean, template: "SORT key" + options + " [STORE key]", weight: often, guard: sortedOneWay}),
			undone(command{before: clean, template: "SORT_RO key" + options, guard: sortedOneWay}),
			undone(command{before: clean, template: "SORT key BY sort:weight:* GET sort:weight:* ALPHA" + window, guard: sortedOneWay}),
			{template: "SORT ordered BY NOSORT" + window + " [GET lookup] [STORE key]", guard: allOf(sortedOneWay, ofOrderedKey)},
		},
	}
}

// orderedKeys never hold a set.
func orderedKeys() []string { return []string{"sort:list", "sort:zset"} }

func ofOrderedKey(args []string) bool {
	return len(args) > 1 && slices.Contains(orderedKeys(), args[1])
}

// sortedOneWay rejects a SORT whose result is each server's choice: that of a
// set left unsorted, and one that shows the order of equal ALPHA weights. Redis'
// ALPHA reads no further than a NUL, so bitmaps may become neither weights nor elements.
func sortedOneWay(args []string) bool {
	var by, gets []string
	alpha, store := false, false
	for i := 2; i < len(args); i++ {
		switch option := strings.ToUpper(args[i]); {
		case option == "ALPHA":
			alpha = true
		case i+1 == len(args):
		case option == "STORE":
			store = true
		case option == "BY":
			by = append(by, args[i+1])
		case option == "GET":
			gets = append(gets, args[i+1])
		}
	}
	getsBitmaps := slices.Contains(gets, "k*") || slices.Contains(gets, "*")
	if getsBitmaps && (store || alpha && len(by) > 0) {
		return false
	}
	if slices.ContainsFunc(by, func(pattern string) bool { return !strings.Contains(pattern, "*") }) {
		return ofOrderedKey(args)
	}
	return !alpha || len(by) == 0 || len(by) == 1 && slices.Equal(by, gets)
}
