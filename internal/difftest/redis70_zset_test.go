package difftest

import (
	"slices"
	"strings"
)

func sortedSetsIn70() []difference {
	return []difference{
		// 7.0 spells scores with 17 digits.
		{
			commands: strings.Fields("ZADD ZINCRBY ZSCORE ZMSCORE ZRANGE ZREVRANGE ZRANGEBYSCORE ZREVRANGEBYSCORE " +
				"ZPOPMIN ZPOPMAX ZMPOP BZPOPMIN BZPOPMAX BZMPOP ZUNION ZINTER ZDIFF"),
			normalize: respellScores,
		},
		// 7.0 takes a timeout that overflows for a negative one.
		{
			commands:  []string{"BZPOPMIN", "BZPOPMAX", "BZMPOP"},
			normalize: respell("ERR timeout is out of range", "ERR timeout is negative"),
		},
		// 7.2 added WITHSCORE.
		{commands: []string{"ZRANK", "ZREVRANK"}, guard: func(args []string) bool { return len(args) < 4 }},
		// 7.2 unpacks a set as soon as it knows that many members are coming.
		{commands: []string{"ZADD"}, guard: func(args []string) bool { return len(args) <= 2+2*packedMembers }},
		{commands: []string{"ZRANGESTORE"}, guard: func(args []string) bool {
			return len(args) < 5 || slices.Contains(args, "BYSCORE") || slices.Contains(args, "BYLEX") ||
				isWithin(args[3], 0, packedMembers) && isWithin(args[4], 0, packedMembers-1)
		}},
	}
}
