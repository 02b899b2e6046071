package difftest

import (
	"math/rand/v2"
	"strconv"
)

// A word generates one argument.
type word func(*rand.Rand) string

// words are generators by the names that templates use.
type words map[string]word

// sharedWords are the generators of every family. The pool of keys is
// small, so that commands meet each other's keys, and keys of other types.
func sharedWords() words {
	integer := mostly(between(-20, 20), extremeInteger())
	float := oneOf("0", "1", "-1", "0.5", "-2.25", "1.5e2", "1024.125", ".5", "3.", "inf", "-inf")
	return words{
		"key":     oneOf("k0", "k1", "k2", "k3", "k4", "k5", "key:\x00\r\n\xff", ""),
		"db":      mostly(between(0, 1), oneOf("15", "16", "-1")),
		"integer": integer,
		"float":   float,
		"index":   mostly(between(-8, 8), between(-100, 100)),
		"count":   between(0, 6),
		"member":  mostly(anyOf(letters(1, 2), between(0, 12)), anyOf(letters(0, 80), extremeInteger())),
		"value":   anyOf(letters(0, 12), mostly(letters(40, 48), letters(200, 300)), integer, mostly(float, malformed())),
		"pattern": oneOf("*", "k?", "k[0-2]", "k[^1]", "*:*", "a*", "*b", "[ab]?", `\k*`, "k[", "1*", "?"),

		"seconds":      mostly(between(farSeconds, 2*farSeconds), between(-2, 0)),
		"milliseconds": mostly(between(1000*farSeconds, 2000*farSeconds), between(-2, 0)),
		"unixtime":     mostly(between(futureUnixTime, futureUnixTime+3), between(-1, 2)),
		"unixtimems":   mostly(between(1000*futureUnixTime, 1000*futureUnixTime+3000), between(-1, 2)),
	}
}

func extremeInteger() word {
	return oneOf("2147483647", "2147483648", "-2147483648", "-2147483649", "4294967296", "9007199254740993",
		"4611686018427387904", "9223372036854775806", "9223372036854775807", "9223372036854775808",
		"-9223372036854775807", "-9223372036854775808", "-9223372036854775809", "18446744073709551616")
}

// malformed generates what is nearly a number, and text that could break a reply line.
func malformed() word {
	return oneOf("", " ", " 1", "1 ", "+1", "01", "-0", "-", "1.5", "1e", "nan", "1,5", "a\r\nb", "\xff\xfe", "%s", "'\"")
}

func pick[T any](r *rand.Rand, items []T) T { return items[r.IntN(len(items))] }

func oneOf(texts ...string) word {
	return func(r *rand.Rand) string { return pick(r, texts) }
}

func anyOf(choices ...word) word {
	return func(r *rand.Rand) string { return pick(r, choices)(r) }
}

// mostly draws from common seven times in eight.
func mostly(common, other word) word {
	return func(r *rand.Rand) string {
		if r.IntN(8) == 0 {
			return other(r)
		}
		return common(r)
	}
}

func between(least, most int64) word {
	return func(r *rand.Rand) string { return strconv.FormatInt(least+r.Int64N(most-least+1), 10) }
}

// letters uses a small alphabet, so that texts often collide and share parts.
func letters(shortest, longest int) word {
	return func(r *rand.Rand) string {
		text := make([]byte, shortest+r.IntN(longest-shortest+1))
		for i := range text {
			text[i] = "abcd"[r.IntN(4)]
		}
		return string(text)
	}
}
