package luatest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A grammar maps the name of a rule to its alternatives. In an alternative:
//
//	<rule>   expands a rule
//	<@kind>  names a variable of that kind that is in scope
//	<+kind>  names a new variable, which comes into scope at the next <;>
//	<=>      repeats the newest name
//	<{> <}>  open and close a scope
//
// The first two alternatives of a rule must lead to an end: deep in a program, only they are used.
type grammar map[string][]string

type variable struct{ kind, name string }

type generator struct {
	grammar grammar
	random  *rand.Rand
	out     strings.Builder
	names   int
	visible []variable
	pending []variable
}

// generate makes count texts from a rule. They depend only on the arguments.
func (g grammar) generate(rule string, seed uint64, count int) []string {
	texts := make([]string, count)
	for i := range texts {
		gen := generator{grammar: g, random: rand.New(rand.NewPCG(seed, uint64(i)))}
		gen.expand(rule, 0)
		texts[i] = gen.out.String()
	}
	return texts
}

func (g *generator) expand(rule string, depth int) {
	choices := g.grammar[rule]
	if depth > 3+g.random.IntN(5) && !strings.HasSuffix(rule, "!") {
		choices = choices[:min(2, len(choices))]
	}
	var scopes []int
	var newest string
	outer := g.pending
	g.pending = nil
	defer func() { g.pending = outer }()

	for rest := choices[g.random.IntN(len(choices))]; rest != ""; {
		tag, after, closed := strings.Cut(rest[1:], ">")
		if rest[0] != '<' || !closed || !g.isTag(tag) {
			g.out.WriteByte(rest[0])
			rest = rest[1:]
			continue
		}
		switch rest = after; tag[0] {
		case '@':
			g.out.WriteString(g.pick(tag[1:]))
		case '+':
			g.names++
			newest = fmt.Sprintf("%c%d", tag[1], g.names)
			g.pending = append(g.pending, variable{tag[1:], newest})
			fallthrough
		case '=':
			g.out.WriteString(newest)
		case ';':
			g.visible, g.pending = append(g.visible, g.pending...), nil
		case '{':
			scopes = append(scopes, len(g.visible))
		case '}':
			g.visible, scopes = g.visible[:scopes[len(scopes)-1]], scopes[:len(scopes)-1]
		default:
			g.expand(tag, depth+1)
		}
	}
}

// isTag tells a tag from text between Lua's own < and >.
func (g *generator) isTag(tag string) bool {
	if g.grammar[tag] != nil {
		return true
	}
	return strings.IndexAny(tag, "@+=;{}") == 0 && !strings.ContainsAny(tag, " <")
}

func (g *generator) pick(kind string) string {
	fitting := slices.DeleteFunc(slices.Clone(g.visible), func(v variable) bool { return v.kind != kind })
	return fitting[g.random.IntN(len(fitting))].name
}
