package difftest

import (
	"slices"
	"strings"

	"gyre/internal/testkit"
	"gyre/resp"
)

// A rule reports whether a reply agrees with the oracle's. It sees
// only replies of the same type, and neither errors nor nulls.
type rule func(want, got resp.Value) bool

// agree applies the rule to any two replies.
func (r rule) agree(want, got resp.Value) bool {
	if r == nil || want.Kind != got.Kind || want.Kind == '-' || want.Null || got.Null {
		return exact(want, got)
	}
	return r(want, got)
}

func exact(want, got resp.Value) bool { return testkit.Format(want) == testkit.Format(got) }

// unordered ignores the order of the elements.
func unordered(want, got resp.Value) bool { return sameGroups(want, got, 1) }

// unorderedPairs ignores the order of the pairs in a map or a flat array.
func unorderedPairs(want, got resp.Value) bool { return sameGroups(want, got, 2) }

func sameGroups(want, got resp.Value, size int) bool {
	if len(want.Elems) == 0 {
		return exact(want, got)
	}
	return slices.Equal(sortedGroups(want, size), sortedGroups(got, size))
}

func sortedGroups(v resp.Value, size int) []string {
	var groups []string
	for group := range slices.Chunk(v.Elems, size) {
		groups = append(groups, joined(group))
	}
	slices.Sort(groups)
	return groups
}

func joined(values []resp.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = testkit.Format(v)
	}
	return strings.Join(texts, " ")
}

// sameShape compares only types and numbers of elements, for replies chosen at random.
func sameShape(want, got resp.Value) bool {
	return slices.EqualFunc(want.Elems, got.Elems, rule(sameShape).agree)
}

// timeLeft allows for the servers running the command at different moments.
func timeLeft(unit int64) rule {
	const slackSeconds = 30
	return func(want, got resp.Value) bool {
		if want.Int < 0 || got.Int < 0 {
			return want.Int == got.Int
		}
		return max(want.Int-got.Int, got.Int-want.Int) <= slackSeconds*unit
	}
}

// scanned compares the elements by the given rule if both scans finished in one step.
// Where a step ends is each server's own choice.
func scanned(elements rule) rule {
	return func(want, got resp.Value) bool {
		if len(want.Elems) != 2 || len(got.Elems) != 2 {
			return exact(want, got)
		}
		finished := string(want.Elems[0].Text) == "0" && string(got.Elems[0].Text) == "0"
		return !finished || elements.agree(want.Elems[1], got.Elems[1])
	}
}
