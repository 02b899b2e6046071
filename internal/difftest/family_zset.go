package difftest

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gyre/resp"
)

// packedMembers is the most members that a sorted set packs in these tests.
const packedMembers = 6

func zsetFamily() family {
	const (
		limit   = " [LIMIT index index]"
		options = " [AGGREGATE (SUM|MIN|MAX)]"
		inputs  = "(1 key|2 key key|3 key key key)"
		weighed = "(1 key [WEIGHTS weight]|2 key key [WEIGHTS weight weight]|3 key key key [WEIGHTS weight weight weight])" + options
		popping = inputs + " (MIN|MAX) [COUNT count]"
	)
	score := mostly(between(-4, 9), oneOf("0.5", "-2.25", "0.1", "1e-7", "1.5e300", "9007199254740993", "5e18", "inf", "-inf"))
	bound := mostly(score, oneOf("-inf", "+inf", "1e999", "1e-999", "", " 1", "0x2"))
	text := anyOf(letters(0, 2), between(0, 12))
	commands := []command{
		{template: "ZADD key (score member)... [(score member)...]", weight: 2 * often},
		{template: "ZADD key [NX|XX] [GT|LT] [CH] [INCR] score member [score member]", weight: often},
		{template: "ZINCRBY key score member"},
		{template: "SADD key member...", weight: seldom},
		{template: "ZREM key member..."},
		{template: "ZCARD key"},
		{template: "ZSCORE key member"},
		{template: "ZMSCORE key member..."},
		{template: "(ZRANK|ZREVRANK) key member [WITHSCORE]"},
		{template: "OBJECT ENCODING key", rule: sameEncoding},
		{template: "ZRANDMEMBER key [index [WITHSCORES]]", rule: sameShape,
			guard: outside(2, math.MinInt64, -1000)},
		{template: "ZSCAN key 0 [MATCH pattern] COUNT 1000", rule: scanned(sameScoredPairs), guard: fromStart(2)},

		{template: "(ZRANGE key index index [REV]|ZREVRANGE key index index) [WITHSCORES]"},
		{template: "(ZRANGE key bound bound BYSCORE [REV]|(ZRANGEBYSCORE|ZREVRANGEBYSCORE) key bound bound) [WITHSCORES]" + limit, weight: often},
		{template: "ZRANGESTORE key key (index index [REV]|bound bound BYSCORE [REV]" + limit + ")"},
		{template: "(ZCOUNT|ZREMRANGEBYSCORE) key bound bound"},
		{template: "ZREMRANGEBYRANK key index index"},
		withLevelScores("$1", "(ZRANGE key lex lex BYLEX [REV]|(ZRANGEBYLEX|ZREVRANGEBYLEX) key lex lex)"+limit),
		withLevelScores("$1", "(ZLEXCOUNT|ZREMRANGEBYLEX) key lex lex"),
		withLevelScores("$2", "ZRANGESTORE key key lex lex BYLEX [REV]"+limit),

		{template: "(ZPOPMIN|ZPOPMAX) key [count]"},
		{template: "ZMPOP " + popping},
		neverWaiting(1, "(BZPOPMIN|BZPOPMAX) key... count"),
		neverWaiting(3, "BZMPOP count "+popping),

		{template: "(ZUNION|ZINTER) " + weighed + " [WITHSCORES]"},
		{template: "(ZUNIONSTORE|ZINTERSTORE) key " + weighed},
		{template: "(ZDIFF " + inputs + " [WITHSCORES]|ZDIFFSTORE key " + inputs + ")"},
		{template: "ZINTERCARD " + inputs + " [LIMIT count]"},
	}
	for i := range commands {
		if commands[i].rule == nil {
			commands[i].rule = sameScores
		}
	}
	return family{
		name:     "zset",
		settings: map[string]string{"zset-max-listpack-entries": strconv.Itoa(packedMembers), "zset-max-listpack-value": "32"},
		commands: commands,
		words: words{
			"score":  score,
			"weight": mostly(between(-2, 3), oneOf("0.5", "inf", "-inf")),
			"bound":  anyOf(bound, prefixed("(", bound)),
			"lex":    mostly(anyOf(prefixed("[", text), prefixed("(", text)), oneOf("-", "+")),
		},
	}
}

// withLevelScores first makes all of a key's scores equal, without which a range of texts is undefined.
func withLevelScores(key, template string) command {
	level := command{template: strings.ReplaceAll("ZUNIONSTORE @ 1 @ WEIGHTS 0", "@", key)}
	return command{template: template, before: []command{level}, weight: seldom}
}

// neverWaiting first makes sure that the key at a position exists.
func neverWaiting(position int, template string) command {
	return command{template: template, before: []command{{template: "ZADD $" + strconv.Itoa(position) + " 1 a"}}, weight: seldom}
}

// sameScores is exact but for the spelling of a number with 16 digits or more,
// where Redis does not always find the shortest.
func sameScores(want, got resp.Value) bool {
	const manyDigits = 16
	if len(want.Elems) > 0 {
		return slices.EqualFunc(want.Elems, got.Elems, rule(sameScores).agree)
	}
	if len(want.Text) >= manyDigits {
		want, got = respellScores(want), respellScores(got)
	}
	return exact(want, got)
}

func sameScoredPairs(want, got resp.Value) bool {
	return unorderedPairs(respellScores(want), respellScores(got))
}

// respellScores gives one spelling to every number in a reply.
func respellScores(v resp.Value) resp.Value {
	v.Elems = slices.Clone(v.Elems)
	for i := range v.Elems {
		v.Elems[i] = respellScores(v.Elems[i])
	}
	if f, err := strconv.ParseFloat(string(v.Text), 64); err == nil && v.Kind != ':' {
		v.Text = strconv.AppendFloat(nil, f, 'g', -1, 64)
	}
	return v
}
