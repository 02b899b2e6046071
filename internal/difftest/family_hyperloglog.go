package difftest

import "strings"

// Sketches have keys of their own, which other families cannot damage: on finding
// damage halfway, Redis keeps what it has added so far and Gyre does not.
func hyperloglogFamily() family {
	const (
		prefix = "hll:"
		many   = "((((element)...)...)...)..."
	)
	own := func(args []string) bool { return len(args) < 2 || strings.HasPrefix(args[1], prefix) }
	read := []command{{template: "PFCOUNT $1"}}
	return family{
		name:     "hyperloglog",
		settings: map[string]string{"hll-sparse-max-bytes": "600"},
		words: words{
			"sketch":  prefixed(prefix, between(0, 5)),
			"element": mostly(between(0, 100000), letters(0, 40)),
			"offset":  between(0, 40),
		},
		commands: []command{
			{template: "PFADD sketch [member...]", weight: often, guard: own},
			{template: "PFADD sketch " + many, guard: own},
			{template: "PFCOUNT sketch", weight: often},
			{template: "PFCOUNT (sketch|sketch|sketch|key)..."},
			{template: "PFMERGE sketch [(sketch|sketch|sketch|key)...]", weight: seldom, guard: own},
			{template: "PFDEBUG (DECODE|ENCODING) sketch"},
			{template: "PFDEBUG (TODENSE|GETREG) sketch", weight: rare},
			{template: "(GET|DEL) sketch"},
			undone(command{template: "SETRANGE sketch offset member", weight: seldom, guard: allOf(own, outside(2, 1000, 512<<20)), after: read}),
		},
	}
}
