package difftest

func setFamily() family {
	return family{
		name: "set",
		// If a pack could hold more than an intset, the encoding of a union
		// would depend on the order in which each server walks its tables.
		settings: map[string]string{"set-max-intset-entries": "8", "set-max-listpack-entries": "6", "set-max-listpack-value": "44"},
		words:    words{"whole": mostly(between(0, 12), extremeInteger())},
		commands: []command{
			{template: "SADD key (member...|whole...)", weight: often},
			{template: "(SREM|SMISMEMBER) key member...", weight: often},
			{template: "SISMEMBER key member"},
			{template: "SMOVE key key member"},
			{template: "SCARD key"},
			{template: "SMEMBERS key", rule: unordered},
			{template: "SSCAN key 0 [MATCH pattern] COUNT 1000", rule: scanned(unordered), guard: fromStart(2)},
			{template: "SRANDMEMBER key [index]", rule: sameShape, guard: fewRepeats()},
			undone(command{template: "SPOP key [index]", rule: sameShape, after: []command{{template: "SCARD $1"}}}),
			{template: "(SINTER|SUNION|SDIFF) key...", rule: unordered},
			{template: "(SINTERSTORE|SUNIONSTORE|SDIFFSTORE) key key...", after: []command{{template: "OBJECT ENCODING $1", rule: sameEncoding}}},
			{template: "SINTERCARD (1 key|2 key key|3 key key key|count key...) [LIMIT index]"},
			{template: "OBJECT ENCODING key", rule: sameEncoding},
			{template: "DEL key"},
		},
	}
}
