package difftest

import "math"

func hashFamily() family {
	return family{
		name:     "hash",
		settings: map[string]string{"hash-max-listpack-entries": "6", "hash-max-listpack-value": "44"},
		commands: []command{
			{template: "(HSET|HMSET) key (member value)...", weight: often},
			{template: "HSET key member (integer|float)"},
			{template: "HSETNX key member value"},
			{template: "(HGET|HEXISTS|HSTRLEN) key member", weight: often},
			{template: "(HMGET|HDEL) key member...", weight: often},
			{template: "HLEN key"},
			{template: "HGETALL key", rule: unorderedPairs},
			{template: "(HKEYS|HVALS) key", rule: unordered},
			{template: "HSCAN key 0 [MATCH pattern] COUNT 1000", rule: scanned(unorderedPairs), guard: fromStart(2)},
			{template: "HRANDFIELD key [index [WITHVALUES]]", rule: sameShape, guard: fewRepeats()},
			{template: "HINCRBY key member integer"},
			{template: "HINCRBYFLOAT key member float"},
			{template: "OBJECT ENCODING key", rule: sameEncoding},
			{template: "DEL key", weight: seldom},
		},
	}
}

// fewRepeats rejects a negative count that would have Redis build a reply without end.
func fewRepeats() guard { return outside(2, -math.MaxInt64, -1000) }
