package difftest

import (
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
	return slices.Concat(hashesIn70(), listsIn70(), sortedSetsIn70(), streamsIn70(), bitsIn70(), []difference{
		// 7.2 keeps small lists and sets in listpacks.
		{
			commands:  []string{"OBJECT"},
			normalize: respell("listpack", "quicklist", "hashtable"),
			settings:  []string{"set-max-listpack-entries", "set-max-listpack-value"},
		},
	})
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
