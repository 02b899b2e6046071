package proof

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/difftest"
	"gyre/internal/testkit"
)

// contents describe keys and libraries of functions, by their names.
type contents map[string]string

func (s server) contents() contents {
	all := s.libraries()
	for place, value := range difftest.Contents(s.Client) {
		if strings.HasPrefix(value, "zset") { // Loading turns a score of -0 into 0 if it packs the set.
			value = strings.ReplaceAll(value, `"-0"`, `"0"`)
		}
		all[place] = value
	}
	return all
}

// libraries is FUNCTION LIST, which has no order of its own.
func (s server) libraries() contents {
	const name, functions, code = 1, 5, 7
	reply := s.Do("FUNCTION", "LIST", "WITHCODE")
	if reply.Kind != '*' {
		panic("FUNCTION LIST: " + testkit.Format(reply))
	}
	all := contents{}
	for _, library := range reply.Elems {
		var lines []string
		for _, function := range library.Elems[functions].Elems {
			lines = append(lines, testkit.Format(function))
		}
		slices.Sort(lines)
		all["library "+string(library.Elems[name].Text)] = strings.Join(lines, "\n") + "\n" + string(library.Elems[code].Text)
	}
	return all
}

// countKeys counts the keys that can be read, and those held, which include any that are past their deadlines.
func (s server) countKeys() (live, held int) {
	for db := 0; s.Do("SELECT", strconv.Itoa(db)).Kind == '+'; db++ {
		held += int(s.Do("DBSIZE").Int)
		live += len(s.Do("KEYS", "*").Elems)
	}
	s.Run("SELECT 0")
	return live, held
}

// unpropagated matches what Redis 7.2 leaves out of the effects of XREADGROUP and XCLAIM: consumers
// with nothing pending, a group's count of entries read, and an entry's count of deliveries.
var unpropagated = regexp.MustCompile(`(?m)\nconsumer .* "pending" 0$| "entries-read" \S+$|^(pending .*) \d+$`)

// propagated returns the part of the contents that commands carry to a replica. A snapshot carries all.
func (c contents) propagated() contents {
	rest := maps.Clone(c)
	for place, value := range c {
		if strings.HasPrefix(value, "stream") {
			rest[place] = unpropagated.ReplaceAllString(value, "$1")
		}
	}
	return rest
}

// requireSame names the first place that differs, and shows it from the line on which it does.
func requireSame(t *testing.T, want, got contents, when string) {
	t.Helper()
	for _, place := range slices.Concat(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))) {
		if a, b := want[place], got[place]; a != b {
			common := 0
			for common < min(len(a), len(b)) && a[common] == b[common] {
				common++
			}
			from := max(strings.LastIndexByte(a[:common], '\n')+1, common-200)
			require.FailNow(t, "contents differ", "with -seed %d, %s: %s\n want %.600s\n  got %.600s",
				*seedFlag, when, place, a[from:], b[from:])
		}
	}
}
