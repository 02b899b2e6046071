package difftest

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"gyre/resp"
)

// A difference is a way in which Redis 7.0 departs from 7.2. It applies only when the oracle is 7.0.
type difference struct {
	commands []string // in upper case

	guard     guard                       // rejects the requests whose effects differ
	normalize func(resp.Value) resp.Value // makes the two versions' replies alike
	settings  []string                    // that 7.0 lacks; only Gyre gets them
}

func redis70Differences() []difference {
	return []difference{
		// 7.2 keeps small lists and sets in listpacks.
		{
			commands:  []string{"OBJECT"},
			normalize: respell("listpack", "quicklist", "hashtable"),
			settings:  []string{"set-max-listpack-entries", "set-max-listpack-value"},
		},
		// 7.0 spells scores with 17 digits.
		{
			commands: strings.Fields("ZADD ZINCRBY ZSCORE ZMSCORE ZRANGE ZREVRANGE ZRANGEBYSCORE ZREVRANGEBYSCORE " +
				"ZPOPMIN ZPOPMAX ZMPOP BZPOPMIN BZPOPMAX BZMPOP ZUNION ZINTER ZDIFF"),
			normalize: respellScores,
		},
		// 7.0 takes a timeout that overflows for a negative one.
		{
			commands:  []string{"BLPOP", "BRPOP", "BLMPOP", "BLMOVE", "BRPOPLPUSH", "BZPOPMIN", "BZPOPMAX", "BZMPOP"},
			normalize: respell("ERR timeout is out of range", "ERR timeout is negative"),
		},
		// 7.2 refuses a rank that cannot be negated.
		{commands: []string{"LPOS"}, guard: optionOutside("RANK", math.MinInt64, math.MinInt64)},
		// 7.2 added WITHSCORE.
		{commands: []string{"ZRANK", "ZREVRANK"}, guard: func(args []string) bool { return len(args) < 4 }},
		// 7.2 unpacks a set as soon as it knows that many members are coming.
		{commands: []string{"ZADD"}, guard: func(args []string) bool { return len(args) <= 2+2*packedMembers }},
		{commands: []string{"ZRANGESTORE"}, guard: func(args []string) bool {
			return len(args) < 5 || slices.Contains(args, "BYSCORE") || slices.Contains(args, "BYLEX") ||
				isWithin(args[3], 0, packedMembers) && isWithin(args[4], 0, packedMembers-1)
		}},
		// 7.2 tells when a consumer last got an entry.
		{commands: []string{"XINFO"}, normalize: withoutActivity},
		// 7.2 creates a consumer even if there is nothing to give it.
		{commands: []string{"XREADGROUP"}, guard: followsEnrolment},
		// 7.2 refuses a last ID below that of a deleted entry.
		{commands: []string{"XSETID"}, guard: func(args []string) bool { return len(args) < 3 || args[2] == greatestID }},
		// 7.2 names the command in this error.
		{commands: []string{"XREAD", "XREADGROUP"}, normalize: func(v resp.Value) resp.Value {
			if bytes.HasPrefix(v.Text, []byte("ERR Unbalanced ")) {
				v.Text = []byte("ERR Unbalanced")
			}
			return v
		}},
	}
}

func (d difference) covers(args []string) bool {
	return slices.Contains(d.commands, strings.ToUpper(args[0]))
}

// respell makes each of the other texts read as the first.
func respell(text string, others ...string) func(resp.Value) resp.Value {
	return func(v resp.Value) resp.Value {
		if slices.Contains(others, string(v.Text)) {
			v.Text = []byte(text)
		}
		return v
	}
}

func withoutActivity(v resp.Value) resp.Value {
	for i := range v.Elems {
		v.Elems[i] = withoutActivity(v.Elems[i])
	}
	if i := slices.IndexFunc(v.Elems, func(e resp.Value) bool {
		return string(e.Text) == "inactive" || string(e.Text) == "active-time"
	}); i >= 0 {
		v.Elems = slices.Delete(slices.Clone(v.Elems), i, i+2)
	}
	return v
}

// followsEnrolment allows the forms of XREADGROUP before which the family creates the consumer.
func followsEnrolment(args []string) bool {
	n := len(args)
	return (n == 9 && args[4] == "COUNT" || n == 8 && args[4] == "NOACK") && args[1] == "GROUP" && args[n-3] == "STREAMS"
}
