package difftest

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/resp"
)

// A workload sends random commands to one server, and ignores their replies.
type workload struct {
	side
	t         *testing.T
	generator *Generator
}

// newWorkload sends the families that the flags choose, and any more.
func newWorkload(t *testing.T, addr string, more ...family) *workload {
	t.Helper()
	families, err := selectFamilies(chosenFamilies())
	require.NoError(t, err)
	g, err := newGenerator(*seedFlag, append(families, more...))
	require.NoError(t, err)
	w := &workload{side{testkit.Dial(t, addr), testkit.Dial(t, addr)}, t, g}
	for _, f := range allFamilies() {
		for name, value := range f.settings {
			w.reader.Do("CONFIG", "SET", name, value) // Redis 7.0 lacks some.
		}
	}
	return w
}

// rounds returns the number of rounds of a test that has one for so many of -commands.
func rounds(commands int) int {
	if testing.Short() {
		commands *= 4
	}
	return max(1, *commandsFlag/commands)
}

// run sends at least count commands, and leaves no transaction open.
func (w *workload) run(count int) {
	w.t.Helper()
	var batch [][]string
	for range count {
		batch = append(batch, w.generator.Next())
	}
	batch = append(batch, w.generator.Finish()...)
	var wire []byte
	for _, args := range batch {
		wire = resp.AppendCommand(wire, request{args: args}.bytes()...)
	}
	w.client.Write(string(wire))
	for range batch {
		w.client.Read()
	}
}

func (w *workload) contents() map[string]string { return Contents(w.reader) }

// requireSame names the first key that differs, and shows it from the line on which it does.
func requireSame(t *testing.T, want, got map[string]string, round int) {
	t.Helper()
	for _, place := range slices.Concat(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))) {
		a, b := unsignedZeros(want[place]), unsignedZeros(got[place])
		if a == b {
			continue
		}
		same := 0
		for same < min(len(a), len(b)) && a[same] == b[same] {
			same++
		}
		from := max(strings.LastIndexByte(a[:same], '\n')+1, same-200)
		require.FailNow(t, "contents differ", "with -seed %d, round %d, %s\n want %.600s\n  got %.600s",
			*seedFlag, round, place, a[from:], b[from:])
	}
}

// unsignedZeros allows for a score of -0 becoming 0 when loading packs its set.
func unsignedZeros(value string) string {
	if strings.HasPrefix(value, "zset") {
		return strings.ReplaceAll(value, `"-0"`, `"0"`)
	}
	return value
}
