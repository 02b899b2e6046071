package difftest

import "math"

func listFamily() family {
	const ends = " (LEFT|RIGHT) (LEFT|RIGHT)"
	return family{
		name:     "list",
		settings: map[string]string{"list-max-listpack-size": "4"},
		words: words{
			"element": mostly(anyOf(letters(1, 1), between(0, 3)), mostly(sharedWords()["value"], letters(1000, 5000))),
			"rank":    between(-3, 3),
			"timeout": mostly(oneOf("0", "0.01", "5"), oneOf("-1", "x", "")),
		},
		commands: []command{
			{template: "(LPUSH|RPUSH) key element...", weight: often},
			{template: "(LPUSHX|RPUSHX) key element..."},
			{template: "(LPOP|RPOP) key [count]"},
			{template: "LMPOP (1 key|2 key key|3 key key key) (LEFT|RIGHT) [COUNT count]"},
			{template: "LMOVE key key" + ends},
			{template: "RPOPLPUSH key key"},
			{template: "LLEN key"},
			{template: "LINDEX key index"},
			{template: "LRANGE key index index"},
			{template: "LPOS key element [RANK rank] [COUNT count] [MAXLEN count]"},
			{template: "LSET key index element", guard: indexOf32Bits(2)},
			{template: "LINSERT key (BEFORE|AFTER) element element", weight: often},
			{template: "LREM key rank element"},
			{template: "LTRIM key index index", weight: seldom},
			{template: "OBJECT ENCODING key", rule: sameEncoding},

			withoutWaiting("(BLPOP|BRPOP) key... timeout"),
			withoutWaiting("BLMPOP timeout (1 key|2 key key) (LEFT|RIGHT) [COUNT count]"),
			withoutWaiting("BLMOVE key key" + ends + " timeout"),
			withoutWaiting("BRPOPLPUSH key key timeout"),
		},
	}
}

// withoutWaiting runs a blocking command in a transaction, where it does not block.
func withoutWaiting(template string) command {
	return command{template: template, weight: seldom, before: []command{{template: "MULTI"}}, after: []command{{template: "EXEC"}}}
}

// indexOf32Bits rejects an index of which Redis 7.2 would use only the low 32 bits.
func indexOf32Bits(position int) guard {
	return allOf(outside(position, math.MinInt64, math.MinInt32-1), outside(position, math.MaxInt32+1, math.MaxInt64))
}
